# The offline demo. Every number comes from simulated data: see docs/demo.md.
name: demo
simulated: true

simulation:
  seed: 1
  stocks: ../resources/east-china-sea/stocks.csv
  published: ../resources/east-china-sea/published.csv
  histories: ../resources/demo/histories.csv
  fleet: ../resources/demo/fleet.csv
  slips: ../resources/demo/slips.csv
  areas: [江苏, 上海, 浙江, 福建]

stocks: simulated/stocks.csv

catch:
  tables: simulated/yearbook.xlsx
  corrections: ../resources/demo/corrections.csv
  fill: {interpolate: 3}

samples:
  ports:
    records: simulated/trips.csv
    raising:
      fleet: simulated/register.csv
      bands:
        gill net: [50, 100, 200]
        line: [50, 100]
        stow net: [50]
        other: [100, 200, 300, 400]
    cpue:
      terms: C(year) + C(month) + C(gear) + (1 | vessel)
      model: tweedie
      power: 1.5
  survey:
    records: simulated/hauls.csv
    cpue:
      terms: C(year) + ns(depth_m, df=3)
      model: tweedie

lengths: simulated/lengths.csv

ages: simulated/ages.csv

per_stock:
  pomfret:
    length_structured: {classes_cm: [0, 42]}  # any of its settings makes it run

report:
  title: East China Sea demo
  title_zh: 东海演示
  real_command: scripts/run east-china-sea
