"""Prints the seconds of hmmlearn's fastest EM round: hmmlearn_round.py STATES FILE, a sentence a line."""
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

# Each round starts with an E-step, and the last ends with the fit, so the random start is outside the clock.
model = CategoricalHMM(
    states, n_iter=5 if states < 100 else 1, tol=-numpy.inf, implementation="scaling", random_state=0
)
starts = []
expect = model._do_estep
model._do_estep = lambda *data: (starts.append(time.perf_counter()), expect(*data))[1]
model.fit(symbols, lengths)
print(min(numpy.diff(starts + [time.perf_counter()])))
