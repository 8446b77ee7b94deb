"""Prints the seconds of hmmlearn's fastest EM round, and of its Viterbi: hmmlearn_readings.py KIND STATES FILE.

KIND is diagonal, full, mixture or symbols. FILE is CSV with the sequence first and the tag last, or FASTA.
"""
import itertools
import sys
import time

import numpy
from hmmlearn import hmm

kind, states = sys.argv[1], int(sys.argv[2])
with open(sys.argv[3], encoding="utf-8") as file:
    text = file.read()
if kind == "symbols":
    records = ["".join(record.split("\n")[1:]) for record in text.split(">")[1:]]
    rows = numpy.array(["ACGT".index(letter) for letter in "".join(records)]).reshape(-1, 1)
    lengths = [len(record) for record in records]
else:
    cells = [line.split(",") for line in text.splitlines()[1:]]
    rows = numpy.array([row[1:-1] for row in cells], dtype=float)
    lengths = [len(list(run)) for _, run in itertools.groupby(row[0] for row in cells)]

# Its mixtures and full covariances take minutes, so they are timed on a tenth of the sequences and scaled up.
whole = len(rows)
if kind in ("mixture", "full"):
    lengths = lengths[: len(lengths) // 10]
    rows = rows[: sum(lengths)]

# The start is set by hand, since hmmlearn's own k-means would take longer than all the rest.
random = numpy.random.default_rng(0)
settings = dict(n_iter=1, init_params="", implementation="scaling")
if kind == "symbols":
    model = hmm.CategoricalHMM(states, **settings)
    model.emissionprob_ = random.dirichlet([5] * 4, states)
elif kind == "mixture":
    model = hmm.GMMHMM(states, n_mix=2, covariance_type="diag", **settings)
    model.weights_ = numpy.full((states, 2), 0.5)
    model.means_ = random.choice(rows, (states, 2))
    model.covars_ = numpy.tile(rows.var(0), (states, 2, 1))
else:
    model = hmm.GaussianHMM(states, covariance_type=kind[:4], **settings)
    model.means_ = random.choice(rows, states)
    model.covars_ = numpy.array([numpy.cov(rows.T) if kind == "full" else rows.var(0)] * states)
model.startprob_ = numpy.full(states, 1 / states)
model.transmat_ = random.dirichlet([5] * states, states)


def seconds(work):
    started = time.perf_counter()
    work(rows, lengths)
    return (time.perf_counter() - started) * whole / len(rows)


# Its mixtures cluster the rows in every fit, wanted or not, so that is done once and then cut out.
model._init(rows, lengths)
model._init = lambda *_: None
print(min(seconds(model.fit) for _ in range(2)), seconds(model.decode))
