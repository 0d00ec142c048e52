"""Fits a Poisson model for each of many shops: duckdb_groups.py EXTENSION [GROUPS]."""

import sys
import time

import duckdb
import numpy as np
import pandas as pd
import sklearn
from numpy.typing import NDArray
from sklearn.linear_model import PoissonRegressor

ROWS_IN_GROUP = 50
L2 = 0.02
SOLVER = "newton-cholesky"  # quicker here than the default, lbfgs, and closer to the optimum
CITIES = ["Bern", "Kyiv", "Oslo", "Rome"]
COLUMNS = ["price", "promoted", *(f"city={city}" for city in CITIES)]
QUERY = f"""
    SELECT shop, vrs_coefficients(vrs_fit(units, {{price: price, promoted: promoted, city: city}},
                                          'loss=poisson l2={L2}')) AS coefficients
    FROM sales GROUP BY shop ORDER BY shop"""

Points = NDArray[np.float64]  # for each shop, its intercept and then COLUMNS


def make_sales(groups: int) -> pd.DataFrame:
    """The shops' rows are interleaved, as in a table that is ordered by day."""
    random = np.random.default_rng(0)
    shop = np.tile(np.arange(groups), ROWS_IN_GROUP)
    price = random.uniform(1, 5, shop.size)
    promoted = random.integers(0, 2, shop.size)
    city = random.integers(0, len(CITIES), shop.size)
    slope = random.normal(-0.4, 0.1, groups)[shop]
    units = random.poisson(np.exp(2.5 + slope * price + 0.3 * promoted + 0.2 * city))
    columns = {"shop": shop, "units": units, "price": price, "promoted": promoted}
    return pd.DataFrame({**columns, "city": np.array(CITIES)[city]})


def one_hot(sales: pd.DataFrame) -> pd.DataFrame:
    return pd.get_dummies(sales, columns=["city"], prefix_sep="=", dtype=float)


def with_duckdb(extension: str, sales: pd.DataFrame, threads: int) -> tuple[float, Points]:
    connection = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": threads})
    connection.load_extension(extension)
    connection.register("sales", sales)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        rows = connection.execute(QUERY).fetchall()
        times.append(time.perf_counter() - start)
    shops = [{entry["name"]: entry["coefficient"] for entry in row[1]} for row in rows]
    names = ["(intercept)", *COLUMNS]
    return min(times), np.array([[shop.get(name, 0) for name in names] for shop in shops])


def with_pandas(sales: pd.DataFrame) -> tuple[float, Points]:
    def fit(shop: pd.DataFrame) -> list[float]:
        values = shop.to_numpy(dtype=float)
        model = PoissonRegressor(alpha=L2, solver=SOLVER).fit(values[:, 1:], values[:, 0])
        return [model.intercept_, *model.coef_]

    start = time.perf_counter()
    points = one_hot(sales).groupby("shop")[["units", *COLUMNS]].apply(fit)
    return time.perf_counter() - start, np.array(points.tolist())


def objectives(sales: pd.DataFrame, points: Points) -> Points:
    """Half the mean deviance of each shop, plus its penalty."""
    shop, units = sales["shop"].to_numpy(), sales["units"].to_numpy()
    features = one_hot(sales)[COLUMNS].to_numpy(dtype=float)
    margins = points[shop, 0] + np.sum(features * points[shop, 1:], axis=1)
    losses = np.exp(margins) - units + units * (np.log(np.maximum(units, 1)) - margins)
    penalties = L2 / 2 * np.sum(points[:, 1:] ** 2, axis=1)
    return np.asarray(np.bincount(shop, losses) / ROWS_IN_GROUP + penalties)


def main(extension: str, groups: str = "10000") -> None:
    sales = make_sales(int(groups))
    results = {
        "DuckDB, 1 thread": with_duckdb(extension, sales, 1),
        "DuckDB, 2 threads": with_duckdb(extension, sales, 2),
        "pandas and scikit-learn": with_pandas(sales),
    }
    reached = {name: objectives(sales, points) for name, (_, points) in results.items()}
    best = np.min(list(reached.values()), axis=0)
    print(f"DuckDB {duckdb.__version__}, pandas {pd.__version__}, sklearn {sklearn.__version__}\n")
    print("| Fitted by | Seconds | Worst excess |\n|---|--:|--:|")
    for name, (seconds, _) in results.items():
        print(f"| {name} | {seconds:.2f} | {np.max(reached[name] / best - 1):.0e} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
