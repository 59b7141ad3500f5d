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
  fill: {interpolate: 3}

lengths: simulated/lengths.csv

report:
  title: East China Sea demo
  title_zh: 东海演示
  real_command: scripts/run east-china-sea
