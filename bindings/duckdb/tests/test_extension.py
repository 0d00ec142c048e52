"""The extension in a real DuckDB. VRSOLVER_EXTENSION names its file."""

import lzma
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import ctypes_tables as vrs
import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.csv

MANUAL = Path(__file__).parents[3] / "docs" / "guides" / "duckdb.md"
# Noisy enough that no model fits it exactly.
POINTS = """
    CREATE TABLE points AS
    SELECT i, i % 7 AS g, sin(i) AS x, cos(3 * i) AS noise, ['b', 'a', 'c'][i % 3 + 1] AS c,
           1 + i % 4 AS w, 2 * sin(i) + i % 3 + sin(i * i) AS y
    FROM range(300000) AS _(i)"""
EXACT = "loss=squared l2=0 tolerance=1e-14"


class InDuckDB(unittest.TestCase):
    def setUp(self) -> None:
        self.db = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": 2})
        self.db.load_extension(os.environ["VRSOLVER_EXTENSION"])
        self.addCleanup(self.db.close)

    def rows(self, query: str, *parameters: object) -> list[tuple[Any, ...]]:
        return list(self.db.execute(query, parameters).fetchall())

    def one(self, query: str, *parameters: object) -> Any:  # noqa: ANN401
        return self.rows(query, *parameters)[0][0]

    def coefficients(self, model: bytes) -> dict[str, float]:
        entries = self.one("SELECT vrs_coefficients(?)", model)
        return {entry["name"]: entry["coefficient"] for entry in entries}

    def refuses(self, pattern: str, query: str, *parameters: object) -> None:
        with self.subTest(query), self.assertRaisesRegex(duckdb.InvalidInputException, pattern):
            self.rows(query, *parameters)

    def warnings_of(self, query: str, *parameters: object) -> str:
        """What the query prints on standard error. A warning is not repeated at once."""
        with tempfile.TemporaryFile("w+") as printed:
            usual = os.dup(2)
            os.dup2(printed.fileno(), 2)
            try:
                self.rows(query, *parameters)
            finally:
                os.dup2(usual, 2)
                os.close(usual)
            printed.seek(0)
            return printed.read()

    def make_points(self, rows: int) -> None:
        self.db.execute(POINTS.replace("300000", str(rows)))


class Manual(InDuckDB):
    def test_each_example_gives_the_rows_shown(self) -> None:
        code = "".join(re.findall(r"```sql\n(.*?)```", MANUAL.read_text(), re.DOTALL))
        examples = re.findall(r"(.*?);\n((?:-- [^\n]*\n)*)", code, re.DOTALL)
        self.assertGreater(len(examples), 5)
        for query, shown in examples:
            rows = self.rows(query)
            if shown:
                self.assertEqual("".join(f"-- {' | '.join(map(str, r))}\n" for r in rows), shown)
        saved = vrs.create("model_load", "harbour.model")
        self.assertEqual(vrs.names("model", saved, "coefficients"), ["price", "city=Rome"])


class Fits(InDuckDB):
    def test_least_norm_shares_a_coefficient_between_copies(self) -> None:
        self.make_points(50)
        fit = f"SELECT vrs_fit(1 + 4 * x, {{x: x, copy: x}}, '{EXACT} least_norm=true') FROM points"
        np.testing.assert_allclose(list(self.coefficients(self.one(fit)).values()), [1, 2, 2])

    def test_the_target_can_choose_the_loss(self) -> None:
        self.make_points(50)
        for y, loss in {"y": "squared", "y > 1": "logistic", "c": "multinomial"}.items():
            fit = f"SELECT vrs_fit({y}, {{x: x}}, ?) FROM points"
            self.assertEqual(self.one(fit, "loss=auto"), self.one(fit, f"loss={loss}"))

    def test_weights_and_offsets_give_the_least_squares_solution(self) -> None:
        self.make_points(5000)
        fit = f"vrs_fit(y, {{x: x, c: c, 'a, \"w\"': w, o: noise}}, '{EXACT} ' || ?)"
        roles = 'weight="a, ""w""" offset=o'
        for group, model in self.rows(f"SELECT g, {fit} FROM points GROUP BY g", roles):
            query = "SELECT 1, x, c = 'b', c = 'c', y - noise, w FROM points WHERE g = ?"
            values = np.array(self.rows(query, group), dtype=float)
            values *= np.sqrt(values[:, 5:])
            expected = np.linalg.lstsq(values[:, :4], values[:, 4], rcond=None)[0]
            found = self.coefficients(model)
            self.assertEqual(list(found), ["(intercept)", "x", "c=b", "c=c"])
            np.testing.assert_allclose(list(found.values()), expected, atol=1e-6)
            margin = self.one("SELECT vrs_margin(?, {o: 10, c: 'c', x: 2})", model)
            self.assertAlmostEqual(margin, expected @ [1, 2, 0, 1] + 10, places=5)

    def test_the_bits_depend_on_no_order_and_no_thread(self) -> None:
        self.make_points(300000)
        query = (
            "SELECT g, vrs_fit(y, {x: x, c: c}, 'loss=squared' %s) FROM %s GROUP BY g ORDER BY g"
        )
        usual = self.rows(query % ("", "points"))
        self.assertEqual(self.rows(query % ("ORDER BY x", "points")), usual)
        self.db.execute("SET threads = 1")
        self.assertEqual(self.rows(query % ("", "(FROM points ORDER BY noise)")), usual)

    def test_a_window_gives_the_model_of_its_rows(self) -> None:
        self.make_points(200)
        fit = "vrs_fit(y, {x: x, c: c}, 'loss=squared')"
        whole = self.one(f"SELECT {fit} FROM points")
        self.assertEqual(self.rows(f"SELECT DISTINCT {fit} OVER () FROM points"), [(whole,)])
        rolling = self.rows(f"SELECT i, {fit} OVER (ORDER BY i ROWS 49 PRECEDING) FROM points")
        for last, model in rolling[::13]:
            query = f"SELECT {fit} FROM points WHERE i BETWEEN {last - 49} AND {last}"
            self.assertEqual(model, self.one(query))

    def test_every_type_reads_as_its_cast(self) -> None:
        self.make_points(100)
        many = ", ".join(f"'{k}'" for k in range(300))
        sizes = ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT")
        numbers = [f"(-i)::{size}" for size in sizes] + [f"(2 * i)::U{size}" for size in sizes]
        numbers += [f"x::DECIMAL({width}, 3)" for width in (4, 9, 18, 38)] + ["x::FLOAT", "x > 0"]
        numbers += ["((i - 50) / 10)::TEXT::DECIMAL(38, 30)", "x::DECIMAL(18, 17)"]
        texts = ["c::ENUM('c', 'b', 'a', 'unused')", f"(i + 200)::TEXT::ENUM({many})"]
        texts += ["DATE '1999-12-25' + i::INT", "if(g = 0, 'infinity', '0800-02-29')::DATE"]
        query = "SELECT vrs_fit(y, {v: if(i = 5, NULL, %s)}, 'loss=squared') FROM points"
        for values, cast in ((numbers, "DOUBLE"), (texts, "TEXT")):
            for value in values:
                with self.subTest(value):
                    self.assertEqual(
                        self.one(query % value), self.one(query % f"({value})::{cast}")
                    )

    def test_a_running_window_shares_its_rows(self) -> None:
        """A copy of the rows for each frame would take hundreds of megabytes."""
        script = """if True:
            import duckdb, resource, sys
            db = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": 2})
            db.load_extension(sys.argv[1])
            db.execute("SET enable_progress_bar = false")
            for rows in (100, 6000):
                print(*db.execute(sys.argv[2], [rows]).fetchone())
                print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"""
        query = """
            SELECT count(model) FROM (
              SELECT vrs_fit(sin(d), {a: cos(d), b: d % 7}, 'loss=squared')
                     OVER (ORDER BY d ROWS UNBOUNDED PRECEDING) AS model FROM range(?) AS _(d))"""
        command = [sys.executable, "-c", script, os.environ["VRSOLVER_EXTENSION"], query]
        _, before, models, after = map(int, subprocess.check_output(command).split())
        self.assertEqual(models, 6000)
        self.assertLess(after - before, 50)

    def test_a_decimal_is_the_double_of_its_cast(self) -> None:
        model = self.one(f"SELECT vrs_fit(i, {{v: i / 2}}, '{EXACT}') FROM range(5) AS _(i)")
        for value in ("0.1", "-0.7", "1234.5678", "0.000000000000000123"):
            for kind in ("DECIMAL(38, 30)", "DECIMAL(38, 18)", "DECIMAL(18, 14)"):
                number = f"'{value}'::{kind}"
                query = "SELECT vrs_margin(?, {v: %s})"
                cast = self.one(query % f"{number}::DOUBLE", model)
                self.assertEqual(self.one(query % number, model), cast)
        query = "SELECT vrs_fit(1, {v: 0.1::DECIMAL(38, 30)}, 'loss=squared categorical=v')"
        self.assertIn("v=0.1", self.coefficients(self.one(query)))

    def test_an_array_or_a_list_gives_a_column_for_each_element(self) -> None:
        self.make_points(5000)
        fit = "SELECT vrs_fit_report(y, %s, 'loss=squared') FROM points"
        gap = "if(i % 9 = 0 OR i < 2100, NULL, {})"
        fields = f'{{"e[1]": {gap.format("x::FLOAT")}, "e[2]": noise::FLOAT, c: c}}'
        expected = self.one(fit % fields)
        model = expected["model"]
        for kind in ("FLOAT[2]", "FLOAT[]"):
            packed = f"{{e: {gap.format('[x, noise]')}::{kind}, c: c}}"
            self.assertEqual(self.one(fit % packed), expected)
            query = "SELECT vrs_predict(?, %s) FROM points ORDER BY i"
            self.assertEqual(self.rows(query % packed, model), self.rows(query % fields, model))
        self.assertIsNone(self.one("SELECT vrs_predict(?, {e: [1, NULL], c: 'a'})", model))
        self.refuses("has 3 elements.*must have 2", "SELECT vrs_predict(?, {e: [1, 2, 3]})", model)
        self.refuses("must have 1 in each", fit % "{e: if(i = 7, [x, x], [x])}")
        self.refuses(r"'e\[1\]' is not a number", fit % "{e: [[x]]}")
        self.assertIn("in every row", self.one(fit % "{e: NULL::FLOAT[]}")["message"])

        wide = "{e: [sin(i * k) FOR k IN range(384)]::FLOAT[384], t: [c, 'z']}"
        names = list(self.coefficients(self.one(fit % wide + " WHERE i < 50")["model"]))
        self.assertEqual(names[384:], ["e[384]", "t[1]=a", "t[1]=b", "t[1]=c", "t[2]=z"])

    def test_y_is_not_its_own_feature(self) -> None:
        self.make_points(5000)
        fit = "SELECT vrs_fit(%s, %s, '%s') FROM points"
        for y, features, options, name in (
            ("y", "points", "loss=squared", "y"),
            ("y", "points", "loss=squared on_error=null target=Y", "y"),
            ("c", "{x: x, c: c}", "loss=multinomial", "c"),
            ("w::TEXT", "{x: x, w: w}", "loss=multinomial categorical=w", "w"),
            ("nullif(w, 2)::DOUBLE", "{target: nullif(w, 2)}", "loss=squared", "target"),
        ):
            for groups in ("", " GROUP BY i // 2"):
                self.refuses(f"own feature.* target={name}", fit % (y, features, options) + groups)
        for options in ("target=w", "drop=w", "weight=w"):
            model = self.one(fit % ("w", "{x: x, w: w}", f"loss=squared {options}"))
            self.assertEqual(list(self.coefficients(model)), ["(intercept)", "x"])
        query = fit % ("w", "{w: w}", "loss=squared target=other")
        self.assertIn("drop=w", self.warnings_of(query))
        # The two agree in one group, and by chance; or in all groups of the last chunk.
        query = fit % ("w", "{v: if(g = 3, w, x)}", "loss=squared") + " GROUP BY g"
        self.assertEqual(len(self.rows(query)), 7)
        query = fit % ("w", "{v: if(i < 4000, x, w)}", "loss=squared") + " GROUP BY i // 4"
        self.assertEqual(len(self.rows(query)), 1250)

    def test_warnings_are_in_the_report_or_on_standard_error(self) -> None:
        rows = "(VALUES (NULL, 'a'), (1, 'b'), (3, 'b'), (2, 'c'), (4, 'c')) AS _(z, y)"
        query = f"SELECT %s(y, {{z: z}}, 'loss=multinomial %s') FROM {rows}"
        report = self.one(query % ("vrs_fit_report", ""))
        self.assertEqual(report["status"], "converged")
        self.assertRegex(report["message"], "class 'a' is lost.*column 'z'")
        self.assertIn("'g', class 'a' is lost", self.warnings_of(query % ("vrs_fit", "group=g")))
        self.refuses("class 'c' has 1 row", query % ("vrs_fit", "cv=2") + " WHERE z < 4")

        query = "SELECT vrs_fit_report(1, {c: c}, 'loss=squared') FROM unnest(?) AS _(c)"
        report = self.one(query, ["a b", "a\u00a0b"])
        self.assertIn("spelled nearly alike", report["message"])
        near = self.warnings_of("SELECT vrs_predict(?, {c: 'A b'})", report["model"])
        self.assertIn("spelled nearly like 'a b'", near)

    def test_cross_validation_scores_the_held_out_rows(self) -> None:
        self.make_points(210)
        fit = "vrs_fit_report(y, {x: x, noise: noise, c: c, g: g}, 'loss=squared fold=g' || ?)"
        best = self.one(f"SELECT {fit} FROM points", "")
        by_hand = """
            SELECT avg((y - vrs_predict(model, points)) ** 2) FROM points JOIN (
              SELECT fold, vrs_fit(y, {x: x, noise: noise, c: c}, ?) AS model
              FROM points, range(7) AS _(fold) WHERE g != fold GROUP BY fold) ON g = fold"""
        score = self.one(by_hand, f"loss=squared l2=0 l1={best['l1']}")
        self.assertAlmostEqual(best["cv_score"], score, places=4)
        simpler = self.one(f"SELECT {fit} FROM points", " cv_choice=one_se")
        self.assertGreater(simpler["l1"], best["l1"])
        self.assertLess(simpler["cv_score"], best["cv_score"] + best["cv_standard_error"])

    def test_counts_and_survival_times(self) -> None:
        query = """
            SELECT vrs_fit(s, {f: f, arm: arm}, 'loss=binomial l2=0 tolerance=1e-14 failures=f')
            FROM (VALUES (1, 3, 'a'), (2, 2, 'a'), (6, 2, 'b')) AS _(s, f, arm)"""
        chance = self.one("SELECT vrs_predict(?, {arm: 'a'})", self.one(query))
        self.assertAlmostEqual(chance, 3 / 8, places=6)
        # The partial likelihood is r / (2 r + 1) / (r + 1), which is largest at r = sqrt(1 / 2).
        query = """
            SELECT vrs_fit(t, {e: e, arm: arm}, 'loss=cox l2=0 tolerance=1e-14 event=e')
            FROM (VALUES (1, true, 'b'), (2, true, 'a'), (3, false, 'b')) AS _(t, e, arm)"""
        ((name, value),) = self.coefficients(self.one(query)).items()
        self.assertEqual(name, "arm=b")
        self.assertAlmostEqual(value, np.log(0.5) / 2, places=6)

    def test_a_group_that_cannot_be_fitted(self) -> None:
        self.make_points(140)
        fit = "SELECT vrs_fit(%s, {x: %s}, %s) IS NULL FROM points %s GROUP BY g ORDER BY g"
        cases = [
            ("y > 1 OR g = 3", "x", "", "", "data_error.*one class"),
            ("if(g = 3, x > 0, noise > 0)", "x", "l2=0", "", "no_minimum"),
            ("y", "if(g = 3, NULL, x)", "loss=squared", "", "every row has a missing"),
            ("y", "if(i = 3, NULL, x)", "loss=squared missing=error", "", "'x' has a missing"),
            ("y", "x", "loss=squared cv=4", "WHERE g != 3 OR i < 20", "folds is 4"),
        ]
        for y, x, options, where, reason in cases:
            self.refuses(f"group of .* rows.*{reason}", fit % (y, x, f"'{options}'", where))
            self.refuses("group 'no. 3'", fit % (y, x, f"'{options} group=no. ' || g", where))
            nulls = self.rows(fit % (y, x, f"'{options} on_error=null'", where))
            self.assertEqual(nulls, [(g == 3,) for g in range(7)])
        self.assertIsNone(self.one("SELECT vrs_fit(y, {x: x}) FROM points WHERE i < 0"))

    def test_mistakes_are_errors_even_with_on_error_null(self) -> None:
        self.make_points(20)
        fit = "SELECT vrs_fit(y, %s, 'on_error=null loss=squared ' || %s) FROM points"
        self.refuses("nearest is 'tolerance'", fit % ("{x: x}", "'tolerence=1'"))
        self.refuses("'l2' has no value", fit % ("{x: x}", "'l2 = 1'"))
        self.refuses("spaces, not commas", fit % ("{x: x}", "'l2=1,l1=1'"))
        self.refuses("huber_delta", fit % ("{x: x}", "'huber_delta=2'"))
        self.refuses("no field 'w' to be the weight", fit % ("{x: x}", "'weight=w'"))
        self.refuses("not closed", fit % ("{x: x}", "'weight=\"w'"))
        self.refuses("cv_choice needs", fit % ("{x: x}", "'cv_choice=best'"))
        self.refuses("differ within a group", fit % ("{x: x}", "'seed=' || i"))
        self.refuses("options are NULL", fit % ("{x: x}", "if(i = 3, NULL, '')"))
        self.refuses("must be a STRUCT", fit % ("x", "''"))
        self.refuses("must be a STRUCT", fit % ("(x, w)", "''"))
        self.refuses("'t' is not a number", fit % ("{t: to_timestamp(i)}", "''"))
        self.assertTrue(self.one(fit % ("{target: x, t: [i]}", "'drop=t'")))


class Predictions(InDuckDB):
    def test_each_row_meets_its_own_model(self) -> None:
        self.make_points(5000)
        self.db.execute(f"""
            CREATE TABLE models AS SELECT g, vrs_fit(g * x + w, {{x: x, w: w}}, '{EXACT}
              categorical=w') AS model FROM points WHERE g > 0 GROUP BY g""")
        rows = self.rows("""
            SELECT if(g = 0 OR i % 5 = 0, NULL, g * x + w),
                   vrs_predict(model, {w: w, t: [1], x: if(i % 5 = 0, NULL, x)})
            FROM points LEFT JOIN models USING (g)""")
        expected, found = np.array(rows, dtype=float).T
        np.testing.assert_allclose(found, expected, atol=1e-6)
        query = (
            "SELECT vrs_unseen(model, {x: 0, w: w}) FROM models, range(3, 7) AS _(w) WHERE g = 1"
        )
        self.assertEqual(sorted(self.rows(query)), [([],), ([],), (["w=5"],), (["w=6"],)])
        self.refuses(
            "no column 'x'.*nearest is 'X'", "SELECT vrs_predict(model, {X: 1}) FROM models"
        )
        self.refuses("cut off", "SELECT vrs_predict(model[1:30], {x: 1}) FROM models")
        self.refuses("no classes", "SELECT vrs_classify(model, {x: 1, w: 1}) FROM models")

    def test_classes(self) -> None:
        self.db.execute("""
            CREATE TABLE pets AS FROM (VALUES ('cat', 'flat', 5), ('dog', 'flat', 2),
              ('eel', 'flat', 1), ('cat', 'farm', 1), ('dog', 'farm', 6), ('eel', 'farm', 3))
              AS _(pet, home, n)""")
        options = "weight=n l2=0 tolerance=1e-14"
        fit = f"SELECT vrs_fit(%s, {{home: home, n: n}}, '{options} %s') FROM pets"
        model = self.one(fit % ("pet", "loss=multinomial"))
        self.assertEqual(self.one("SELECT vrs_classify(?, {home: 'farm'})", model), "dog")
        chances = self.one("SELECT vrs_probabilities(?, {home: 'flat'})", model)
        shares = {entry["class"]: round(entry["probability"], 5) for entry in chances}
        self.assertEqual(shares, {"cat": 0.625, "dog": 0.25, "eel": 0.125})
        entries = self.one("SELECT vrs_coefficients(?)", model)
        self.assertEqual([entry["class"] for entry in entries[::2]], list(shares))
        self.refuses("vrs_classify", "SELECT vrs_predict(?, {home: 'farm'})", model)
        model = self.one(fit % ("pet = 'cat'", ""))
        self.assertAlmostEqual(self.one("SELECT vrs_predict(?, {home: 'farm'})", model), 0.1, 5)
        self.assertEqual(self.one("SELECT vrs_classify(?, {home: 'flat'})", model), "1")

    def test_a_model_without_names_lists_its_non_zeros(self) -> None:
        values = np.array([0, 2.5, 0, 7])
        model = vrs.serialize(
            vrs.create("model_create", "squared", 3, 1, values, values[3:], None, 0)
        )
        self.assertEqual(self.coefficients(model), {"(intercept)": 7, "1": 2.5})
        self.refuses("no names", "SELECT vrs_predict(?, {x: 1})", model)

    def test_the_command_and_duckdb_agree_on_a_level_of_two_lines(self) -> None:
        Path("lines.csv").write_bytes(b'y,c\r\n1,"a\r\nb"\r\n2,z\r\n4,z\r\n')
        command = [os.environ["VRSOLVER_COMMAND"], "fit", "lines.csv", "--target", "y", "-o", "m"]
        subprocess.run(command, check=True, capture_output=True)
        model = Path("m").read_bytes()
        self.assertIn("c=a\r\nb", self.coefficients(model))
        query = "SELECT DISTINCT vrs_unseen(?, t) FROM read_csv('lines.csv') AS t"
        self.assertEqual(self.rows(query, model), [([],)])

    def test_a_model_says_that_it_had_offsets(self) -> None:
        self.make_points(20)
        fit = "SELECT vrs_fit(y, {x: x, w: w}, 'loss=squared ' || ?) FROM points"
        for roles, expected in (("", False), ("offset=w", True), ("exposure=w", True)):
            model = self.one(fit, roles)
            self.assertEqual(self.one("SELECT vrs_has_offsets(?)", model), expected)
            self.assertEqual(self.warnings_of("SELECT vrs_predict(?, {x: 1, w: 1})", model), "")

        # y less the offsets is 2 x.
        table = vrs.table_of(pa.table({"x": [1.0, 2, 3], "y": [3.0, 4, 9]}), y="target")
        data = vrs.encode(table, EXACT)
        vrs.call("data_set_offsets", data, np.array([1.0, 0, 3]), 3)
        model = vrs.serialize(vrs.fit(data, EXACT)[0])
        self.assertTrue(self.one("SELECT vrs_has_offsets(?)", model))
        query = "SELECT vrs_predict(?, {x: 5})"
        self.assertIn("fitted with offsets", self.warnings_of(query, model))
        self.assertAlmostEqual(self.one(query, model), 10, places=5)


class Flights(InDuckDB):
    def test_the_same_model_as_from_arrow_and_csv_and_the_one_hot_objective(self) -> None:
        Path("flights.csv").write_bytes(lzma.decompress(vrs.real_table("flights").read_bytes()))
        settings = "loss=squared l2=0.001"
        report = self.one(f"""
            SELECT vrs_fit_report(arr_delay, f, '{settings} target=arr_delay categorical=hour')
            FROM read_csv('flights.csv', nullstr = 'NA') AS f""")

        text_may_be_null = pyarrow.csv.ConvertOptions(strings_can_be_null=True)
        flights = pyarrow.csv.read_csv("flights.csv", convert_options=text_may_be_null)
        table = vrs.table_of(flights, arr_delay="target", hour="categorical")
        model, _ = vrs.fit(vrs.encode(table, settings, vrs.SORT_ROWS), settings)
        self.assertEqual(report["model"], vrs.serialize(model))

        flags = "--target arr_delay --categorical hour --l2 0.001 --sort-rows --threads 1 -o model"
        command = [os.environ["VRSOLVER_COMMAND"], "fit", "flights.csv", *flags.split()]
        subprocess.run(command, check=True, capture_output=True)
        self.assertEqual(report["model"], Path("model").read_bytes())

        whole = flights.drop_null()
        self.assertEqual(report["dropped_rows"], len(flights) - len(whole))
        names, indices, values = one_hot(whole.drop_columns("arr_delay"))
        delays = whole["arr_delay"].to_numpy().astype(float)
        starts = np.arange(0, indices.size + 1, indices.shape[1], dtype=np.int32)
        matrix = (len(whole), len(names), starts, indices, values)
        _, objective = vrs.fit(vrs.create("data_from_csr", *matrix, delays), settings)
        intercept, *named = self.coefficients(report["model"]).items()
        self.assertEqual([name for name, _ in named], names)
        w = np.array([value for _, value in named])
        margins = intercept[1] + np.sum(w[indices] * values, axis=1)
        by_hand = np.mean((delays - margins) ** 2) / 2 + 0.001 / 2 * (w @ w)
        np.testing.assert_allclose([report["objective"], objective], by_hand, rtol=1e-8)


def one_hot(flights: pa.Table) -> tuple[list[str], Any, vrs.Doubles]:
    """The names of the columns, and each row's indices and values."""
    names: list[str] = []
    indices = np.empty(flights.shape, dtype=np.int32)
    values = np.ones(flights.shape)
    for k, name in enumerate(flights.column_names):
        column = flights[name].to_numpy()
        if name in ("sched_dep_time", "distance"):
            indices[:, k], values[:, k] = len(names), column
            names.append(name)
        else:
            levels, codes = np.unique(column if name == "hour" else column.astype(str), False, True)
            indices[:, k] = len(names) + codes
            names += [f"{name}={level}" for level in levels]
    return names, indices, values


if __name__ == "__main__":
    unittest.main()
