"""Array types that pydantic can store as JSON lists and read back."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainSerializer, PlainValidator

_AS_LIST = PlainSerializer(lambda array: array.tolist())
Floats = Annotated[NDArray[np.float64], PlainValidator(lambda values: np.asarray(values, np.float64)), _AS_LIST]
Ints = Annotated[NDArray[np.int64], PlainValidator(lambda values: np.asarray(values, np.int64)), _AS_LIST]
