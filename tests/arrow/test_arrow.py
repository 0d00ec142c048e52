"""Arrow streams from pyarrow and Polars. Expected values are the producers' own."""

import datetime
import lzma
import random
import unittest
from collections.abc import Iterator
from decimal import Decimal

import ctypes_tables as vrs
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.csv

WORDS = ["Oslo", None, "", "twelve bytes", "thirteen byte", "Zürich", "Oslo", "x" * 300, None, "a"]


def read_back(source: object) -> list[object]:
    """Column v as the library has it: floats or texts, and None for a dropped row."""
    table = vrs.table_of(source, v="target")
    data = vrs.encode(table, "loss=multinomial")
    labels = np.empty(vrs.integer("data", data, "rows"))
    kept = np.empty(labels.size, dtype=np.int64)
    vrs.call("data_labels", data, labels, labels.size)
    vrs.call("data_kept_rows", data, kept, kept.size)
    classes = vrs.names("data", data, "classes")
    values: list[object] = [None] * vrs.integer("table", table, "rows")
    for row, label in zip(kept, labels, strict=True):
        values[row] = classes[int(label)] if classes else float(label)
    return values


class Types(unittest.TestCase):
    def check(self, array: pa.Array, expected: list[object]) -> None:
        """Whole, and as batches whose offsets fall inside a byte of their validity."""
        with self.subTest(type=str(array.type)):
            self.assertEqual(read_back(pa.table({"v": array})), expected)
            longer = pa.concat_arrays([array] * 4)
            pieces = pa.chunked_array([longer[1:3], longer[3:3], longer[3:11], longer[11:]])
            self.assertEqual(read_back(pa.table({"v": pieces})), (expected * 4)[1:])

    def test_integers(self) -> None:
        for name in (f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)):
            limits = np.iinfo(name)
            values = [limits.min, None, 1, limits.max]
            self.check(pa.array(values, name), [v if v is None else float(v) for v in values])

    def test_floats(self) -> None:
        halves = np.arange(1 << 16, dtype=np.uint16).view(np.float16)
        halves = halves[~np.isinf(halves)]
        self.check(pa.array(halves), [None if np.isnan(v) else float(v) for v in halves])
        self.check(pa.array([0.1, None, np.nan], "float32"), [float(np.float32(0.1)), None, None])
        self.check(pa.array([0.1, None, np.nan, -5e-324]), [0.1, None, None, -5e-324])
        self.check(pa.array([True, None, False, True]), [1.0, None, 0.0, 1.0])

    def test_decimals_round_as_their_text_does(self) -> None:
        draw = random.Random(0)
        kinds = [pa.decimal32(9, 2), pa.decimal64(18, 7), pa.decimal128(38, 25)]
        for kind in [*kinds, pa.decimal128(20, -3), pa.decimal256(76, 4)]:
            sizes = [10 ** draw.randint(0, kind.precision) - 1 for _ in range(200)]
            values = [Decimal(f"{draw.randint(-size, size)}e{-kind.scale}") for size in sizes]
            self.check(pa.array([None, *values], kind), [None, *map(float, values)])

    def test_strings(self) -> None:
        for kind in (pa.string(), pa.large_string(), pa.string_view()):
            self.check(pa.array(WORDS, kind), list(WORDS))

    def test_dictionaries(self) -> None:
        for index in ("int8", "uint8", "int16", "uint32", "int64"):
            codes = pa.array([2, None, 0, 1, 2], index)
            levels = pa.array(["skipped", "b", None, "a", "unused"])[1:]
            self.check(pa.DictionaryArray.from_arrays(codes, levels), ["a", None, "b", None, "a"])
        large = pa.array([2**64 - 1, 2**64 - 2, 7], "uint64").dictionary_encode()
        self.check(large, [str(2**64 - 1), str(2**64 - 2), "7"])
        self.check(pa.array([0.5, 1e5, np.nan]).dictionary_encode(), ["0.5", "100000", None])
        changing = [pa.array(words).dictionary_encode() for words in (["b", "a"], ["a", "c"])]
        self.assertEqual(read_back(pa.table({"v": pa.chunked_array(changing)})), list("baac"))

    def test_dates_are_spelled_as_in_a_csv(self) -> None:
        ordinals = [*range(1, 3652060, 997), *range(693500, 693700), *range(730100, 730600)]
        days = [datetime.date.fromordinal(ordinal) for ordinal in ordinals]
        for kind in (pa.date32(), pa.date64()):
            self.check(pa.array([None, *days], kind), [None, *map(str, days)])

    def test_a_batch_may_have_an_offset_and_nulls_of_its_own(self) -> None:
        mask = pa.array([False, False, True, False])
        rows = pa.StructArray.from_arrays([pa.array([0, 1, 2, 3, 4])[1:]], ["v"], mask=mask)
        self.assertEqual(read_back(pa.chunked_array([rows[1:]])), [2.0, None, 4.0])

    def test_polars(self) -> None:
        levels = sorted({word for word in WORDS if word is not None}, reverse=True)
        for kind in (pl.String, pl.Categorical, pl.Enum(levels)):
            frame = pl.DataFrame({"v": pl.Series(WORDS, dtype=kind)})
            joined = pl.concat([frame.slice(3), frame], rechunk=False)
            self.assertEqual(read_back(joined), WORDS[3:] + WORDS)
        for kind in (pl.Int8, pl.UInt64, pl.Float32, pl.Decimal(10, 2), pl.Boolean):
            frame = pl.DataFrame({"v": pl.Series([1, 1, None, 0]).cast(kind)})
            self.assertEqual(read_back(frame.slice(1)), [1.0, None, 0.0])


class Streams(unittest.TestCase):
    def test_other_types_fail_only_when_used(self) -> None:
        columns = {
            "timestamps": pa.array([1], pa.timestamp("us")),
            "nested": pa.array([[1]]),
            "bytes": pa.array([b"a"]).dictionary_encode(),
        }
        for word, array in columns.items():
            source = pa.table({"x": [1], "odd": array})
            with self.assertRaisesRegex(vrs.LibraryError, f"column 'odd' holds {word}"):
                vrs.encode(vrs.table_of(source), "")
            data = vrs.encode(vrs.table_of(source, odd="dropped"), "")
            self.assertEqual(vrs.names("data", data, "coefficients"), ["x"])

    def test_a_column_of_nulls_is_missing(self) -> None:
        for source in (pa.table({"n": [None, None]}), pl.DataFrame({"n": [None, None]})):
            with self.assertRaisesRegex(vrs.LibraryError, "'n' lacks 2 of 2"):
                vrs.encode(vrs.table_of(source), "")

    def test_a_single_column_needs_a_name(self) -> None:
        table = vrs.table_of(pa.table({"x": [1, 2]}))
        with self.assertRaisesRegex(vrs.LibraryError, "needs a name"):
            vrs.append(table, pl.Series(["b", "a"]))
        vrs.append(table, pl.Series(["b", "a"]), "s")
        vrs.append(table, pa.chunked_array([[1], [2]]), "t")
        found = vrs.names("data", vrs.encode(table, ""), "coefficients")
        self.assertEqual(found, ["x", "s=a", "s=b", "t"])

    def test_a_failure_appends_nothing_and_releases_everything(self) -> None:
        def batches() -> Iterator[pa.RecordBatch]:
            yield pa.record_batch({"x": [3], "new": ["a"]})
            raise OSError("the disk is gone")

        table = vrs.table_of(pa.table({"x": [1, 2]}))
        held = pa.total_allocated_bytes()
        schema = pa.schema({"x": "int64", "new": "string"})
        with self.assertRaisesRegex(vrs.LibraryError, "stream failed.*the disk is gone"):
            vrs.append(table, pa.RecordBatchReader.from_batches(schema, batches()))
        with self.assertRaisesRegex(vrs.LibraryError, "two columns are named 'y'"):
            vrs.append(table, pa.table([[1], [2]], names=["y", "y"]))
        with self.assertRaisesRegex(vrs.LibraryError, "'x' holds numbers"):
            vrs.append(table, pa.table({"new": [1], "x": ["a"]}))
        with self.assertRaisesRegex(vrs.LibraryError, "index 5 is outside"):
            vrs.append(
                table, pa.table({"d": pa.DictionaryArray.from_arrays([5], ["a"], safe=False)})
            )
        self.assertEqual(
            [vrs.integer("table", table, name) for name in ("rows", "columns")], [2, 1]
        )
        self.assertEqual(pa.total_allocated_bytes(), held)

    def test_both_producers_give_the_same_model_of_real_claims(self) -> None:
        text = lzma.decompress(vrs.real_table("bemtpl97").read_bytes())
        roles = {"nclaims": "target", "expo": "exposure", "amount": "dropped", "bm": "categorical"}
        settings = "loss=poisson l2=0 tolerance=1e-12"
        frame = pl.read_csv(text)
        sources = [pyarrow.csv.read_csv(pa.BufferReader(text)), frame.reverse()]
        tables = [vrs.table_of(source, **roles) for source in sources]
        models = [vrs.fit(vrs.encode(t, settings, vrs.SORT_ROWS), settings)[0] for t in tables]
        self.assertEqual(vrs.serialize(models[0]), vrs.serialize(models[1]))
        # At the optimum, the expected claims of each level are the observed ones.
        expected = vrs.predict(models[0], frame.select(reversed(frame.columns)))
        for column in ("coverage", "sex", "bm"):
            sums = frame.with_columns(e=expected).group_by(column).agg(pl.sum("e", "nclaims"))
            np.testing.assert_allclose(sums["e"], sums["nclaims"], atol=0.05)


if __name__ == "__main__":
    unittest.main()
