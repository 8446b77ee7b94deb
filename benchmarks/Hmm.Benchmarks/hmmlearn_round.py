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

# A round ends when the monitor hears of it, so the start and the first round are outside the clock.
rounds = 6 if states < 100 else 2
model = CategoricalHMM(states, n_iter=rounds, tol=-numpy.inf, implementation="scaling", random_state=0)
ends = []
report = model.monitor_.report
model.monitor_.report = lambda likelihood: (ends.append(time.perf_counter()), report(likelihood))
model.fit(symbols, lengths)
print(min(numpy.diff(ends)))
