.load ./vrsolver_sqlite

CREATE TABLE sales(shop TEXT, price REAL, sunny INTEGER, sold REAL);
INSERT INTO sales VALUES
  ('harbour', 1, 0, 17), ('harbour', 2, 1, 19), ('harbour', 3, 0, 11), ('harbour', 4, 1, 13),
  ('station', 1, 1, 40), ('station', 2, 0, 30), ('station', 3, 1, 24), ('station', 4, 0, 14);

CREATE TABLE models AS
  SELECT shop, vrs_fit('loss=squared l2=0', sold, price, sunny) AS model FROM sales GROUP BY shop;

-- What would each shop sell at a price of 2.5 on a sunny day?
SELECT shop, round(vrs_predict(model, 2.5, 1), 2) FROM models ORDER BY shop;
