"""Data sets, and the forms in which solvers take them."""

import os
import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from scipy.special import ndtri
from sklearn.datasets import load_svmlight_file

from .table_sets import TABLE_SETS

Array = NDArray[Any]
Matrix = Any  # A NumPy array or a SciPy sparse matrix; SciPy ships no type annotations.
Form = Literal["sparse", "dense", "float32"]

# Between these densities either form may be the faster one, so both are tried.
SPARSE_ONLY_BELOW = 0.1
DENSE_ONLY_ABOVE = 0.45
EMBEDDING_WIDTH = 2048


def scratch() -> Path:
    """The folder for caches and results."""
    folder = Path(os.environ["SCRATCH"]) / "bench"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def text_file(name: str) -> Path:
    return Path(os.environ["DATA"]) / f"{name}.svm"


@dataclass(frozen=True)
class Dataset:
    sparse: Matrix
    labels: Array
    weights: Array | None = None
    offsets: Array | None = None
    events: Array | None = None
    factor_sizes: tuple[int, ...] = ()  # Of one-hot factors that are known to come first.

    @property
    def rows(self) -> int:
        return int(self.sparse.shape[0])

    @property
    def cols(self) -> int:
        return int(self.sparse.shape[1])

    @property
    def density(self) -> float:
        return int(self.sparse.nnz) / (self.rows * self.cols)

    @cached_property
    def dense(self) -> Array:
        return np.ascontiguousarray(self.sparse.toarray())

    @cached_property
    def single(self) -> Array:
        return self.dense.astype(np.float32)

    def forms(self) -> list[Form]:
        """The forms worth offering to a solver that takes both."""
        if self.density < SPARSE_ONLY_BELOW:
            return ["sparse"]
        return ["dense"] if self.density > DENSE_ONLY_ABOVE else ["dense", "sparse"]

    def by_rows(self, form: Form) -> Matrix:
        if form == "sparse":
            return self.sparse
        return self.dense if form == "dense" else self.single

    def by_columns(self, form: Form) -> Matrix:
        return self.sparse.tocsc() if form == "sparse" else np.asfortranarray(self.by_rows(form))


def embeddings(cols: int) -> Array:
    """fashion10k through one random layer, rounded to float32 as a network would give it."""
    images = load("fashion10k").dense
    pixels = images.shape[1]
    layer = np.random.default_rng(0).normal(size=(cols, pixels)).T / np.sqrt(pixels)
    return np.asarray(np.maximum((images - images.mean(axis=0)) @ layer, 0), np.float32)


def _genotypes() -> tuple[Matrix, Array]:
    """Counts of an allele at linked markers, and a trait of which a few of them explain half."""
    people, markers, effects, linkage, frequency = 1000, 10_000, 50, 0.9, 0.3
    random = np.random.default_rng(0)
    latent = random.normal(size=(markers, people))
    for marker in range(1, markers):
        latent[marker] = linkage * latent[marker - 1] + np.sqrt(1 - linkage**2) * latent[marker]
    cuts = ndtri([(1 - frequency) ** 2, 1 - frequency**2])
    counts = np.digitize(latent.T, cuts).astype(float)
    signal = counts[:, random.choice(markers, effects, replace=False)] @ random.normal(size=effects)
    return scipy.sparse.csr_matrix(counts), signal + signal.std() * random.normal(size=people)


def _simulated_survival() -> Dataset:
    """prostate's genes, standardised. Ten set the hazard, and censoring is independent of it."""
    genes, effects, random = load("prostate").dense, 10, np.random.default_rng(0)
    genes = (genes - genes.mean(axis=0)) / genes.std(axis=0)
    rows, cols = genes.shape
    margins = genes[:, random.choice(cols, effects, replace=False)] @ random.normal(size=effects)
    ends, censorings = random.exponential(np.exp(-margins / 2)), random.exponential(3, rows)
    events = (ends <= censorings).astype(float)
    return Dataset(scipy.sparse.csr_matrix(genes), np.minimum(ends, censorings), events=events)


def _unmixing() -> Dataset:
    """The pixels of fashion10k's first image, with each of the next 2,000 as a column."""
    images = load("fashion10k").sparse
    return Dataset(images[1:2001].T.tocsr(), images[0].toarray().ravel())


def _parse(name: str) -> tuple[Matrix, Array]:
    if name == "genotypes":
        return _genotypes()
    if name == "embeddings":
        matrix = scipy.sparse.csr_matrix(embeddings(EMBEDDING_WIDTH).astype(float))
        return matrix, load("fashion10k").labels
    matrix, labels = load_svmlight_file(str(text_file(name)))
    return matrix, labels


def _read(name: str) -> tuple[Matrix, Array]:
    parsed = scratch() / f"{name}.npz"
    if not parsed.exists():
        matrix, labels = _parse(name)
        matrix.eliminate_zeros()
        np.savez(
            parsed,
            values=matrix.data,
            indices=matrix.indices.astype(np.int32),
            offsets=matrix.indptr.astype(np.int32),
            labels=labels,
        )
    with np.load(parsed) as saved:
        parts = (saved["values"], saved["indices"], saved["offsets"])
        return scipy.sparse.csr_matrix(parts), saved["labels"]


@cache
def load(name: str) -> Dataset:
    """Loads a set, with two classes as -1 and +1.

    "NAME>=5" asks whether the label is 5 or more, "NAME|0" raises lower labels to 0, and
    "NAME@OTHER" takes the labels of a set with the same rows. "NAME:USE" is made for one use.
    """
    if name in TABLE_SETS:
        return Dataset(**TABLE_SETS[name]())
    if made := {"prostate:survival": _simulated_survival, "fashion10k:unmixing": _unmixing}.get(
        name
    ):
        return made()
    stem, operator, operand = (*re.split(r"(>=|[|@])", name), "", "")[:3]
    matrix, labels = _read(stem)
    if operator == ">=":
        labels = labels >= float(operand)
    elif operator == "|":
        labels = np.maximum(labels, float(operand))
    elif operator == "@":
        labels = _read(operand)[1]
    if len(np.unique(labels)) == 2:
        labels = np.where(labels == labels.max(), 1.0, -1.0)
    return Dataset(matrix, labels)
