"""The many forms of a frame, against scikit-learn on the matrix that each stands for."""

import datetime
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from conftest import pair
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model
from sklearn.base import clone
from sklearn.feature_selection import SelectFromModel
from sklearn.multiclass import OneVsRestClassifier
from sklearn.utils import estimator_html_repr

import vrsolver
from vrsolver import Data, InputError, Model

NUMBERS = [3, 1, 4, 1, 5, 9]
WORDS = ["b", "a", "a long name of a level", "b", "a", "a"]
TRUTHS = [True, False, False, True, True, False]
Y = [2.0, 7, 1, 8, 2, 8]


class OneArray:
    """Offers `__arrow_c_array__` and nothing else."""

    def __init__(self, array):
        self.__arrow_c_array__ = array.__arrow_c_array__


def arrow_backed(array):
    return pd.Series(pd.arrays.ArrowExtensionArray(array))


def reader_of(columns):
    table = pa.table(columns)
    return pa.RecordBatchReader.from_batches(table.schema, table.to_batches(64))


def assert_ridge_of(matrix, frame):
    ours, theirs = vrsolver.Ridge(tol=1e-12).fit(frame, Y), linear_model.Ridge().fit(matrix, Y)
    assert_allclose(ours.coef_, theirs.coef_, atol=1e-6)
    assert_allclose(ours.predict(frame), theirs.predict(matrix), atol=1e-6)


@pytest.mark.parametrize(
    "column",
    [
        list(map(Decimal, NUMBERS)),
        np.array(list(map(Decimal, NUMBERS))),
        list(map(Fraction, NUMBERS)),
        pd.Series([Decimal(3), 1.0, 4, Fraction(1), 5, 9]),
        pd.array(NUMBERS, "Int64"),
        pd.Index(NUMBERS),
        pd.arrays.SparseArray(NUMBERS),
        pa.array(NUMBERS),
        pa.array([0, *NUMBERS])[1:],
        list(pa.array(NUMBERS)),
        pa.array(map(Decimal, NUMBERS)),
        OneArray(pa.array(NUMBERS)),
        arrow_backed(pa.array(NUMBERS, pa.decimal32(5, 2))),
        pl.Series(NUMBERS),
    ],
    ids=lambda column: type(column).__name__,
)
def test_numbers_stay_numbers(column):
    assert_ridge_of(np.c_[NUMBERS], {"p": column})


@pytest.mark.parametrize(
    "array",
    [
        pa.array(WORDS),
        pa.array(WORDS, pa.string_view()),
        pa.array(WORDS, pa.large_string()),
        pa.array(WORDS).dictionary_encode(),
        pa.array(WORDS, pa.string_view()).dictionary_encode(),
    ],
    ids=lambda array: str(array.type),
)
def test_text_from_arrow(array):
    batch = OneArray(pa.record_batch({"w": array}))
    for frame in ({"w": array}, pd.DataFrame({"w": arrow_backed(array)}), batch):
        assert_ridge_of(pd.get_dummies(WORDS).to_numpy(float), frame)


def test_a_single_array_is_released():
    held = pa.total_allocated_bytes()
    Data({"p": pa.array(NUMBERS)}, pa.array(Y))
    with pytest.raises(InputError, match="single column"):
        Data(pa.array(NUMBERS))
    with pytest.raises(InputError, match="two columns are named"):
        Data(OneArray(pa.record_batch([pa.array(NUMBERS)] * 2, ["p", "p"])))
    assert pa.total_allocated_bytes() == held


@pytest.mark.parametrize("missing", [None, pd.NA, pd.NaT, Decimal("NaN"), np.float32("nan")])
@pytest.mark.parametrize("values", [NUMBERS, WORDS])
def test_each_missing_value_in_a_list(values, missing):
    design = Data({"v": [*values, missing]}, missing="drop").design()
    assert list(design.rows) == list(range(6))
    assert design.names == Data({"v": values}).design().names


@pytest.mark.parametrize("value", [datetime.datetime(2020, 1, 1), datetime.timedelta(1), 1j])
@pytest.mark.parametrize("frame", [dict, pd.DataFrame])
def test_what_a_frame_refuses_a_dict_does(frame, value):
    with pytest.raises(InputError, match="column 'v' holds"):
        vrsolver.Ridge().fit(frame({"v": [value] * 6}), Y)


@pytest.mark.parametrize(
    ("name", "targets"),
    [
        ("LassoCV", 1),
        ("ElasticNetCV", 1),
        ("LogisticRegressionCV", 1),
        ("RidgeCV", 1),
        ("RidgeCV", 2),
        ("Ridge", 2),
        ("Lasso", 2),
    ],
)
def test_a_stream_is_read_once(name, targets, X, y):
    columns, y = dict(zip("abcdef", X.T, strict=True)), np.c_[y > 0, y > 1][:, :targets].squeeze()
    estimator = getattr(vrsolver, name)()
    expected = clone(estimator).fit(X, y)
    stream = reader_of(columns)
    assert_allclose(estimator.fit(stream, y).coef_, expected.coef_, atol=1e-6)
    for fitted in (estimator, expected):
        assert_allclose(fitted.predict(reader_of(columns)), expected.predict(X), atol=1e-6)
    with pytest.warns(UserWarning, match="read only once"):
        assert len(estimator.predict(stream)) == 0


BOOLEAN_CATEGORIES = [
    {"t": pd.Categorical(TRUTHS)},
    pd.DataFrame({"t": pd.Categorical(TRUTHS, [True, False])}),
    pd.DataFrame({"t": TRUTHS}, dtype="boolean").astype("category"),
    pd.DataFrame({"t": TRUTHS}, dtype="bool[pyarrow]").astype("category"),
    pa.table({"t": pa.array(TRUTHS).dictionary_encode()}),
]
BOOLEANS = [{"t": TRUTHS}, pd.DataFrame({"t": TRUTHS}), pl.DataFrame({"t": TRUTHS})]


@pytest.mark.parametrize("frame", BOOLEAN_CATEGORIES)
def test_booleans_have_one_spelling(frame):
    ours, matrix = vrsolver.Ridge(tol=1e-12).fit(frame, Y), pd.get_dummies(TRUTHS).to_numpy(float)
    assert ours.model_.names == ["t=0", "t=1"]
    expected = linear_model.Ridge().fit(matrix, Y).predict(matrix)
    for other in BOOLEAN_CATEGORIES + BOOLEANS:
        assert_allclose(ours.predict(other), expected, atol=1e-6)


def test_boolean_categories_keep_their_place_and_their_gaps():
    frame = pd.DataFrame({"t": pd.Categorical([*TRUTHS, None]), "p": [*NUMBERS, 0]})
    design = Data(frame, missing="drop").design()
    assert design.names == ["t=0", "t=1", "p"]
    assert_array_equal(design.matrix.toarray()[:, 1:], np.c_[TRUTHS, NUMBERS])


def test_a_model_may_know_booleans_by_other_names():
    frame = {"t": pd.Categorical(TRUTHS)}
    for known in ({"t": list(map(str, TRUTHS))}, {"t": TRUTHS}):
        model = Model.from_bytes(vrsolver.fit(Data(known, Y), loss="squared", l2=0).to_bytes())
        assert_allclose(model.predict(frame), np.where(TRUTHS, 4, 16 / 3))
    held = vrsolver.fit(Data(frame, Y), loss="squared", lower={"t=True": 5})
    assert held.coefficients[0, 1] == 5
    model = vrsolver.fit(data := Data({"p": NUMBERS, **frame}, "t"), class_weight={True: 99})
    assert list(model.classes) == ["False", "True"]
    assert model.score(data, "error_rate") == 0.5


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([9, 4, 7, 1, 2, 3]),
        pd.Index(WORDS, name="id"),
        pd.date_range("2020", periods=6, name="when"),
        pd.MultiIndex.from_arrays([WORDS, Y], names=["id", None]),
    ],
    ids=lambda index: type(index).__name__,
)
def test_an_index_is_no_feature(index):
    table = pa.table(pd.DataFrame({"p": NUMBERS}, index))
    batch = table.to_batches()[0]
    for frame in (table, batch, OneArray(batch)):
        assert_ridge_of(np.c_[NUMBERS], frame)
    assert vrsolver.RidgeCV().fit(table.to_reader(), Y).model_.names == ["p"]
    assert vrsolver.Ridge().fit(np.c_[Y], table).coef_.shape == (1,)
    by_position = vrsolver.Ridge().fit(np.c_[NUMBERS], Y)
    assert_array_equal(by_position.predict(table), by_position.predict(np.c_[NUMBERS]))


def test_an_index_serves_where_it_is_named():
    table = pa.table(pd.DataFrame({"p": NUMBERS}, pd.Index(Y, name="year")))
    model = vrsolver.fit(Data(table, Y, features=["year"]), loss="squared", l2=0)
    assert_allclose(model.predict(table), Y)
    model = vrsolver.fit(Data(table, Y, offset="year"), loss="squared", l2=0)
    assert_allclose(model.predict(table), Y)
    unnamed = pl.from_arrow(pa.table(pd.DataFrame({"p": NUMBERS}, Y)))
    assert Data(unnamed).design().names == ["p"]


@pytest.mark.parametrize(
    "column",
    [pd.Series(Y), arrow_backed(pa.array(Y)), pl.Series(Y), pa.array(Y), pa.chunked_array([Y])],
    ids=lambda column: type(column).__module__,
)
def test_one_column_is_no_matrix(column):
    fitted = [vrsolver.Ridge().fit(rows, Y) for rows in (np.c_[Y], {"y": Y})]
    calls = [lambda X: vrsolver.LassoCV().fit(X, Y), Data, *(each.predict for each in fitted)]
    for call in calls:
        with pytest.raises(ValueError, match=r"two dimensions|2-dimensional|2D|rows and columns"):
            call(column)


def test_names_that_do_not_line_up_are_warned_of():
    frame = pd.DataFrame({"w": WORDS, "p": NUMBERS})
    fitted = vrsolver.Ridge().fit(frame, Y)
    with pytest.warns(UserWarning, match="each level of 'w'"):
        assert list(fitted.feature_names_in_) == ["w", "p"]
    with pytest.warns(UserWarning, match="To select features, encode"):
        SelectFromModel(fitted).fit(frame, Y)
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("error")
        assert len(fitted.feature_names_in_) == fitted.n_features_in_
        assert "Ridge" in estimator_html_repr(fitted)
        encoded = pd.get_dummies(frame)
        ours, theirs = (SelectFromModel(each).fit(encoded, Y) for each in pair("Ridge"))
        assert_array_equal(ours.get_feature_names_out(), theirs.get_feature_names_out())
        OneVsRestClassifier(vrsolver.LogisticRegression()).fit(frame, [0, 1, 2] * 2)
    assert [warning.filename for warning in shown] == [__file__]


def test_targets_with_and_without_a_penalty_share_their_columns():
    matrix, targets = pd.get_dummies(WORDS).to_numpy(float), np.c_[Y, NUMBERS]
    ours = vrsolver.Ridge([0, 2], tol=1e-12).fit({"w": WORDS}, targets)
    theirs = linear_model.Ridge(np.array([1e-9, 2])).fit(matrix, targets)
    assert ours.coef_.shape == (2, 3)
    assert_allclose(ours.predict({"w": WORDS}), theirs.predict(matrix), atol=1e-5)


def test_levels_that_look_alike_are_named():
    frame = {"city": ["Oslo", "oslo", "Rome", "Rome"]}
    with pytest.warns(UserWarning, match="oslo"):
        vrsolver.fit(Data(frame, [1.0, 2.0, 3.0, 5.0]), loss="squared")
