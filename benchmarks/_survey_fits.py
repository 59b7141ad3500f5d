"""Fit stocks with one method and print the results. It runs under today's code and under the first release.

Its arguments are the method's module and a seed. The stocks come in as JSON, and each result goes out as a line of it.
"""

import json
import sys
import time
from importlib import import_module

from support.production import make_case, make_index

if __name__ == "__main__":
    method, seed = import_module(sys.argv[1]), int(sys.argv[2])
    method.warm_up()
    for stock in json.load(sys.stdin):
        indices = [make_index(**index) for index in stock["indices"]]
        case = make_case(stock["tonnes"], indices, stock["first_year"], priors=stock["priors"])
        start = time.process_time()
        fit = case.fit(method, seed)
        result = {"stock": stock["name"], "seconds": time.process_time() - start, "outcome": fit.checks[0].outcome}
        print(json.dumps(result | fit.estimates), flush=True)
