"""Matrices, frames and LIBSVM text."""

import bz2
import gc
import gzip
import io
import lzma
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

import vrsolver
from vrsolver import Data, InputError

EXACT = {"loss": "squared", "l2": 0}


def with_long_indices(X):
    matrix = scipy.sparse.csr_array(X)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


def unaligned(X):
    return np.frombuffer(b"\0" + X.tobytes(), offset=1).reshape(X.shape)


@pytest.mark.parametrize(
    ("convert", "shared"),
    [
        (np.array, True),
        (np.float32, True),
        (lambda X: np.hstack([X, X])[:, :6], True),
        (lambda X: np.repeat(X, 2, axis=0)[::2], True),
        (scipy.sparse.csr_matrix, True),
        (lambda X: scipy.sparse.csr_array(X, dtype=np.float32), True),
        (with_long_indices, True),
        (np.asfortranarray, False),
        (lambda X: np.repeat(X, 2, axis=1)[:, ::2], False),
        (lambda X: X[::-1].copy()[::-1], False),
        (lambda X: X.astype(">f8"), False),
        (lambda X: X.astype(np.int16), False),
        (unaligned, False),
        (scipy.sparse.csc_array, False),
        (lambda X: scipy.sparse.coo_array(X.astype(int)), False),
        (scipy.sparse.dok_array, False),
    ],
)
def test_each_form_of_matrix(convert, shared, X, y):
    X = np.round(X)
    matrix = convert(X)
    data = Data(matrix, y)
    held = data.design().matrix
    values = [getattr(m, "data", ()) if scipy.sparse.issparse(m) else m for m in (held, matrix)]
    assert np.shares_memory(*values) == shared
    del matrix, held, values
    gc.collect()
    expected = np.linalg.lstsq(np.column_stack([X, np.ones(len(X))]), y, rcond=None)[0]
    assert_allclose(vrsolver.fit(data, **EXACT).coefficients[0], expected[:-1], rtol=1e-8)


@pytest.mark.parametrize("convert", [np.array, np.float32, scipy.sparse.csr_array])
def test_an_estimator_makes_no_copy(convert, random):
    X, y = convert(random.normal(size=(5000, 100))), random.integers(2, size=5000)
    tracemalloc.start()
    vrsolver.LogisticRegression().fit(X, y).predict(X)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert Data(X).borrowed
    assert peak < X.size


def test_bad_arrays_are_named(X, y):
    cut = scipy.sparse.csr_array(X)
    cut.data = cut.data[:10]
    for arguments, keywords, message in [
        ((X, y[1:]), {}, r"y has the shape \(199,\)"),
        ((X[0], y), {}, "rows and columns"),
        ((X + 1j, y), {}, "complex"),
        ((np.ma.masked_less(X, 0), y), {}, "masked"),
        ((cut, y), {}, "capacity"),
        ((X, y.astype(str).astype(object) + "x"), {}, "y must hold numbers"),
        ((X, y), {"weight": -np.ones(200)}, "weight"),
        ((X, y), {"offset": np.ones(400)}, "200 rows"),
        ((X, y), {"stratum": y}, "whole numbers"),
        ((X, "y"), {}, "need a data frame"),
        ((X, y), {"exposure": y}, "logarithm"),
    ]:
        with pytest.raises(InputError, match=message):
            Data(*arguments, **keywords)


@pytest.fixture
def columns(X, random):
    cities = random.choice(["Oslo", "Zürich", "Bern"], len(X)).tolist()
    return {"price": X[:, 0], "city": cities, "open": X[:, 1] > 0}


FRAMES = [
    dict,
    pd.DataFrame,
    lambda columns: pd.DataFrame(columns).astype({"city": "category", "open": "boolean"}),
    lambda columns: pd.DataFrame(columns).astype(object),
    pl.DataFrame,
    pa.table,
]


@pytest.mark.parametrize("frame", FRAMES)
def test_a_frame_is_its_one_hot_matrix(frame, columns, y, tmp_path):
    labels = np.where(y > 0, "sold", "kept")
    one_hot = pd.get_dummies(pd.DataFrame(columns), prefix_sep="=")
    ours = vrsolver.LogisticRegression(tol=1e-12).fit(frame(columns), labels)
    assert ours.model_.names == ["price", "city=Bern", "city=Oslo", "city=Zürich", "open"]
    with pytest.warns(UserWarning, match="does not line up with coef_.*'city'"):
        assert list(ours.feature_names_in_) == list(columns)
    matrix = one_hot[ours.model_.names].to_numpy(float)
    theirs = linear_model.LogisticRegression(tol=1e-12).fit(matrix, labels)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-5)

    reordered = frame({"extra": y, **dict(reversed(columns.items()))})
    assert_array_equal(ours.predict(reordered), theirs.predict(matrix))
    ours.model_.save(tmp_path / "model")
    loaded = vrsolver.Model.load(tmp_path / "model")
    assert_array_equal(loaded.predict(reordered, "class"), theirs.predict(matrix))


@pytest.mark.parametrize("name", ["LassoCV", "RidgeCV", "LogisticRegressionCV"])
def test_cross_validation_on_a_frame(name, columns, y):
    frame, y = pl.DataFrame(columns), np.round(y).clip(-1, 1)
    by_name = getattr(vrsolver, name)().fit(frame, y)
    by_position = getattr(vrsolver, name)().fit(Data(frame).design().matrix, y)
    assert_allclose(by_name.coef_, by_position.coef_, atol=1e-6)


def test_classes_that_spell_numbers_keep_numpys_order(columns, y):
    labels = np.array(["10", "9", "100"])[np.digitize(y, [0, 1])]
    ours = vrsolver.LogisticRegression().fit(columns, labels)
    theirs = linear_model.LogisticRegression().fit(matrix := Data(columns).design().matrix, labels)
    assert_array_equal(ours.classes_, theirs.classes_)
    assert_allclose(ours.predict_proba(columns), theirs.predict_proba(matrix), atol=1e-2)


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame])
def test_missing_values_and_new_levels(frame, columns, y):
    columns["city"][3] = None
    with pytest.raises(InputError, match="city"):
        vrsolver.Ridge().fit(frame(columns), y)
    data = Data(frame(columns), y, offset=y / 2, missing="drop")
    model = vrsolver.fit(data, **EXACT)
    assert model.columns[1].baseline == "Bern"
    residuals = model.predict(data) - y
    assert list(np.flatnonzero(np.isnan(residuals))) == [3]
    assert np.nansum(residuals) == pytest.approx(0, abs=1e-8)

    new = {"price": [1.0, 1.0], "city": ["Bern", "Rome"], "open": [True, True]}
    with pytest.warns(UserWarning, match="'city'.*'Rome'"):
        baseline, unseen = model.predict(frame(new))
    assert baseline == unseen


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_timestamp_matters_only_if_used(frame, columns, y):
    table = frame(columns | {"when": np.arange(len(y)).astype("datetime64[ms]")})
    with pytest.raises(InputError, match="'when' holds"):
        vrsolver.fit(Data(table, y), **EXACT)
    assert vrsolver.fit(Data(table, y, dropped="when"), **EXACT).predict(table).shape == y.shape


def test_real_claims_with_exposure(real_file):
    claims = pd.read_csv(real_file("../tables/bemtpl97.csv.xz"))
    roles = {"exposure": "expo", "dropped": ["amount", "nclaims"], "categorical": ["bm"]}
    estimator = vrsolver.LinearModel("poisson", l2=0, columns=roles).fit(claims, claims.nclaims)
    # At the optimum, the expected claims of each level are the observed ones.
    sums = claims.assign(e=estimator.predict(claims)).groupby("bm")[["e", "nclaims"]].sum()
    assert_allclose(sums.e, sums.nclaims, rtol=1e-6)
    assert 0 < estimator.score(claims, claims.nclaims) < 0.1
    rates = estimator.predict(claims, dropped="expo")
    assert_allclose(rates * claims.expo, estimator.predict(claims))


@pytest.mark.parametrize("zero_based", [False, True])
@pytest.mark.parametrize(
    ("suffix", "opener"), [("", open), (".gz", gzip.open), (".bz2", bz2.open), (".xz", lzma.open)]
)
def test_libsvm_files(suffix, opener, zero_based, X, y, tmp_path):
    text, path = io.BytesIO(), tmp_path / f"rows.svm{suffix}"
    dump_svmlight_file(np.maximum(X, 0), y, text, zero_based=zero_based)
    with opener(path, "wb") as file:
        file.write(text.getvalue())
    matrix, labels = vrsolver.read_libsvm(path, n_features=9)
    gc.collect()
    expected = load_svmlight_file(io.BytesIO(text.getvalue()), n_features=9)
    assert_array_equal(matrix.toarray(), expected[0].toarray())
    assert_array_equal(labels, expected[1])


def test_bad_libsvm_files(tmp_path):
    with pytest.raises(InputError, match="line 2"):
        vrsolver.read_libsvm(io.BytesIO(b"1 1:2\n1 x\n"))
    with pytest.raises(InputError, match="binary mode"):
        vrsolver.read_libsvm(io.StringIO("1 1:2\n"))
    with pytest.raises(InputError, match="has 3 columns"):
        vrsolver.read_libsvm(io.BytesIO(b"1 3:2\n"), n_features=2)
    with pytest.warns(UserWarning, match="line 1 repeats"):
        vrsolver.read_libsvm(io.BytesIO(b"1 1:2 1:3\n"))
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"1 1:2\n")[:-5])
    with pytest.raises(EOFError):
        vrsolver.read_libsvm(tmp_path / "cut.gz")
