# Simulated data. With snapshot.zip, this is what version 1 of each stored format looks like: never edit it.
simulated: true
catch: catch.csv
stocks: stocks.csv
version: 1
name: format-1
methods: [cmsy, bsm]
sensitivity: {default_grid: false}
