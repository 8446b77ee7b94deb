"""Records what hmmlearn makes of random HMMs over readings, with no priors: record.py > hmmlearn.jsonl"""
import json

import numpy
from hmmlearn import hmm

STATES, COLUMNS, LENGTHS = ["S0", "S1", "S2"], ["a", "b", "c"], [40, 7, 1, 102]


def start(kind, rounds):
    random, shape = numpy.random.default_rng(2), (len(STATES), len(COLUMNS))
    settings = dict(n_components=len(STATES), n_iter=rounds, tol=-numpy.inf, init_params="")
    if kind == "poisson":
        model = hmm.PoissonHMM(**settings)
        model.lambdas_ = random.uniform([1, 1, 70], [9, 9, 80], shape)
    elif kind == "mixture":
        model = hmm.GMMHMM(n_mix=2, min_covar=0, **settings)
        model.weights_ = random.dirichlet([3, 3], shape[0])
        model.means_ = random.normal(size=(shape[0], 2, shape[1]))
        model.covars_ = random.uniform(0.5, 2, model.means_.shape)
    else:
        full = kind == "full"
        model = hmm.GaussianHMM(covariance_type=kind[:4], covars_prior=0, covars_weight=int(not full), **settings)
        model.means_ = random.normal(50, 1, shape)
        roots = random.normal(size=(*shape, shape[1]))
        model.covars_ = roots @ roots.mT + numpy.eye(shape[1]) if full else random.uniform(0.5, 2, shape)
    model.n_features = shape[1]
    model.startprob_ = random.dirichlet([3] * shape[0])
    model.transmat_ = random.dirichlet([2] * shape[0], shape[0])
    return model


def emission(kind, model, state):
    if kind == "poisson":
        return {"rate": model.lambdas_[state]}
    means, spreads = model.means_[state], model.covars_[state]
    if kind == "mixture":
        parts = zip(model.weights_[state], means, spreads)
        return {"mixture": [dict(zip(["weight", "mean", "variance"], part)) for part in parts]}
    return {"mean": means, "covariance": spreads} if kind == "full" else {"mean": means, "variance": spreads.diagonal()}


def in_json(kind, model):
    return {
        "observe": COLUMNS,
        "start": dict(zip(STATES, model.startprob_)),
        "transitions": {name: dict(zip(STATES, row)) for name, row in zip(STATES, model.transmat_)},
        "emissions": {name: emission(kind, model, state) for state, name in enumerate(STATES)},
    }


def fit(kind, rounds, rows):
    model = start(kind, 1 if kind == "mixture" else rounds)
    if kind != "mixture":
        return model.fit(rows, LENGTHS)

    # Its mixtures centre their variances on the old means, which adds the square of each mean's move.
    for _ in range(rounds):
        old = model.means_.copy()
        model.fit(rows, LENGTHS)
        model.covars_ = model.covars_ - (model.means_ - old) ** 2
    return model


for kind in ["diagonal", "full", "mixture", "poisson"]:
    model = start(kind, 1)
    rows = model.sample(sum(LENGTHS), random_state=1)[0].round(2)
    best, path = model.decode(rows, LENGTHS)
    record = {
        "kind": kind,
        "start": in_json(kind, model),
        "sequences": numpy.split(rows, numpy.cumsum(LENGTHS)[:-1]),
        "logLikelihood": model.score(rows, LENGTHS),
        "logProbability": best,
        "path": path,
        "marginals": model.predict_proba(rows, LENGTHS).round(9),
        **{f"after{rounds}": in_json(kind, fit(kind, rounds, rows)) for rounds in [1, 10]},
    }
    print(json.dumps(record, default=numpy.ndarray.tolist, separators=",:"))
