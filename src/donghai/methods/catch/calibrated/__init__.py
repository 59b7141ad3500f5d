from donghai.core.text import say
from donghai.methods.method import CATCH, Method

METHOD = Method(
    __name__,
    say("Calibrated"),
    say("Status from catch alone, learned from fully assessed stocks, which are better managed than most."),
    needs=(CATCH,),
    rank=70,
    calibrated=True,
)
