# Prints a table of 120 rows with a target for each kind of loss. tests/cli/shops.R fits the same.
BEGIN {
  print "city,price,size,firm,hours,units,spend,bought,lost,days,closed"
  split("Oslo Rome Bern", cities)
  for (i = 1; i <= 120; i++) {
    price = 2 + int(100 * sin(i * 1.3)) / 80
    size = i * 7 % 11
    level = 1.5 - 0.4 * price + 0.1 * size + (i % 3) / 4
    hours = 1 + i % 4
    units = int(hours * exp(level + sin(i * i) / 2))
    printf "%s,%.4f,%d,f%d,%d,%d,%.2f,%s,%d,%d,%d\n", cities[i % 3 + 1], price, size, i % 13, hours,
      units, exp(level + cos(i * i)), (level + 1.5 * sin(i * i * 3) > 1.4 ? "yes" : "no"), i % 5,
      1 + 60 * exp(-level + sin(i * i * 7)), (i % 7 > 1)
  }
}
