"""Draws jobs from all over the space of data and parameters, leaning towards where trainers go wrong."""

import numpy as np

from real_spark import ML_LEARNERS, MLLIB_LEARNERS, Job

LEARNERS = ML_LEARNERS + MLLIB_LEARNERS


class Draw:
    """The same number always gives the same job. Consecutive numbers take the learners in turn."""

    def __init__(self, number):
        self.random = np.random.default_rng([2026, number])
        self.learner = LEARNERS[number % len(LEARNERS)]

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def sometimes(self, chance):
        return self.random.random() < chance

    def job(self):
        # Above 10,000 rows Spark finds its thresholds in a sample, and above 25,000 it samples by gaps.
        rows = self.pick(10_500, 14_000, 27_000) if self.sometimes(0.1) else self.pick(12, 40, 150, 150, 600, 2000)
        bins = self.pick(2, 5, 8, 16, 32, 32, 64, 110, 300, 1000)
        width = self.pick(1, 3, 6) if rows > 10_000 else self.pick(1, 2, 4, 7, 12, 40)
        arities = {
            column: min(self.pick(1, 2, 2, 3, 4, 5, 7, 12, 30, 280), bins, rows // 2)
            for column in range(width)
            if self.sometimes(0.3)
        }
        X = np.column_stack([self.column(rows, arities.get(column)) for column in range(width)])
        job = Job(self.learner, X, np.empty(0), {"maxBins": bins}, arities, self.partitions(rows), self.sometimes(0.3))
        job.y = self.labels(job)
        job.params |= self.ml_params(job) if job.is_ml else self.mllib_params(job)
        if job.is_ml and self.sometimes(0.4):
            job.weights = self.weights(rows)
        if job.is_ml and job.boosts and self.sometimes(0.4):
            job.validation = self.random.permutation(rows) < rows // 4
        return job

    def column(self, rows, arity):
        random = self.random
        if arity:
            return random.choice(arity, rows, p=random.dirichlet(np.full(arity, self.pick(0.5, 5)))).astype(float)
        normal = random.normal(size=rows)
        return self.pick(
            normal,
            normal.round(1),
            np.exp(6 * normal),
            1e9 + normal,
            normal * (random.random(rows) < 0.15),
            np.abs(normal).round(2) * (random.random(rows) < 0.6),
            random.integers(-2, 4, rows).astype(float),
            random.integers(2, size=rows).astype(float),
            np.full(rows, self.pick(0.0, 3.5)),
        )

    def labels(self, job):
        ranks = job.X.argsort(axis=0, kind="stable").argsort(axis=0) / len(job.X)
        signal = np.sin(5 * ranks) @ self.random.normal(size=job.X.shape[1])
        signal += self.pick(0, 0.3, 2) * self.random.normal(size=len(signal))
        if not job.classifies:
            return self.pick(signal, signal, signal.round(), 1e6 + signal, 1e-4 * signal)
        classes = 2 if job.boosts else self.pick(2, 2, 3, 3, 5, 20)
        cuts = np.quantile(signal, np.sort(self.random.uniform(0.05, 0.95, classes - 1)))
        return np.digitize(signal, cuts).astype(float)

    def partitions(self, rows):
        cuts = self.random.integers(rows + 1, size=self.pick(0, 0, 1, 2, 4)).tolist()
        if self.sometimes(0.2):
            cuts.append(self.pick(0, rows, *cuts))  # an empty partition
        return np.diff([0, *sorted(cuts), rows]).tolist()

    def weights(self, rows):
        uniform = self.random.uniform(0.1, 3, rows)
        return self.pick(uniform, np.ceil(uniform), uniform**6, uniform * (self.random.permutation(rows) >= rows // 8))

    def stopping_params(self):
        return {"minInstancesPerNode": self.pick(1, 1, 2, 10), "minInfoGain": self.pick(0.0, 0.0, 0.0, 0.005)}

    def impurity(self, job):
        return self.pick("gini", "entropy") if job.classifies and not job.boosts else "variance"

    def mllib_params(self, job):
        params = {"maxDepth": self.pick(0, 1, 3, 4, 5, 7)}
        if job.boosts:
            return params | {
                "loss": self.pick("leastSquaresError", "leastAbsoluteError", *["logLoss"] * 2 * job.classifies),
                "numIterations": self.pick(1, 3, 6),
                "learningRate": self.pick(0.1, 0.35, 1.0),
            }
        params["impurity"] = self.impurity(job)
        if job.classifies:
            params["numClasses"] = int(job.y.max()) + self.pick(1, 1, 2)
        if job.learner.startswith("DecisionTree"):
            return params | self.stopping_params() | {"maxDepth": self.pick(0, 2, 5, 9, 30)}
        return params | {
            "numTrees": self.pick(1, 2, 4, 6, 12, 30),
            "featureSubsetStrategy": self.pick("auto", "auto", "all", "sqrt", "log2", "onethird"),
            "seed": int(self.random.integers(-(2**31), 2**31)),
        }

    def ml_params(self, job):
        params = self.stopping_params() | {
            "maxDepth": self.pick(0, 1, 3, 4, 5, 7),
            "impurity": self.impurity(job),
            "minWeightFractionPerNode": self.pick(0.0, 0.0, 0.02, 0.2),
            "seed": int(self.random.integers(-(2**63), 2**63)),
        }
        if job.classifies and self.sometimes(0.3):
            params["thresholds"] = self.random.uniform(0.05, 1, int(job.y.max()) + 1).tolist()
        if job.classifies and not job.boosts:
            params["pruneTree"] = self.sometimes(0.6)
        if job.learner.startswith("DecisionTree"):
            return params | {"maxDepth": self.pick(0, 2, 5, 9, 30)}
        return params | self.ensemble_params(job)

    def ensemble_params(self, job):
        params = {
            "subsamplingRate": self.pick(1.0, 1.0, 0.8, 0.3),
            "featureSubsetStrategy": self.pick("auto", "all", "sqrt", "log2", "onethird", "2", "0.6"),
            "maxMemoryInMB": self.pick(256, 256, 1, 0),
        }
        trees = self.pick(1, 3, 6) if job.boosts else self.pick(1, 2, 4, 6, 12, 30)
        if params["maxMemoryInMB"] == 0:  # Spark then runs a job for every node
            trees, params["maxDepth"] = min(trees, 4), 3
        if not job.boosts:
            return params | {"numTrees": trees, "bootstrap": self.sometimes(0.7)}
        return params | {
            "maxIter": trees,
            "stepSize": self.pick(0.1, 0.35, 1.0),
            "lossType": "logistic" if job.classifies else self.pick("squared", "absolute"),
            "validationTol": self.pick(0.0, 0.01, 0.1),
        }

    def probes(self, job):
        """Rows to predict: some of the job's, and some with values that no row had, in categorical features too."""
        X = job.X[self.random.integers(len(job.X), size=40)]
        X[20:] += self.random.choice([0, 0, 0, 1, -1, 0.5, 1000], X[20:].shape)
        return X
