"""Prints the seconds that one of hmmlearn's EM rounds takes: hmmlearn_round.py STATES FILE, a sentence a line."""
import sys
import time

import numpy
from hmmlearn.hmm import CategoricalHMM

states = int(sys.argv[1])
ids = {}
with open(sys.argv[2], encoding="utf-8") as text:
    sentences = [[ids.setdefault(word, len(ids)) for word in line.rstrip("\n").split(" ")] for line in text]
symbols = numpy.concatenate(sentences).reshape(-1, 1)
lengths = [len(sentence) for sentence in sentences]

# The start is made outside the clock.
model = CategoricalHMM(states, n_iter=0, implementation="scaling", random_state=0).fit(symbols, lengths)
model.init_params = ""
model.n_iter = 3 if states < 100 else 1
model.monitor_.n_iter, model.monitor_.tol = model.n_iter, -numpy.inf
started = time.perf_counter()
model.fit(symbols, lengths)
print((time.perf_counter() - started) / model.n_iter)
