# Replace the example rows in the workbooks beside this file with your own, then:
# 把本文件夹中各工作簿的示例数据换成您自己的数据，然后运行：
#   donghai check project.yaml    # finds faults in seconds / 几秒内查出数据问题
#   donghai run project.yaml      # assesses the stocks and writes the report / 评估并生成报告
# To switch a setting on, delete the "# " before it and keep the indent.
# 要启用某项设置，删去行首的“# ”，并保持缩进不变。

# The example rows are simulated, and every page says so. Set this to false once the data are real.
# 示例数据为模拟数据，每页报告都会注明。换成真实数据后，请改为 false。
simulated: true

report:
  title: My stocks
  title_zh: 我的评估

# A row a stock. Only `stock` is needed; a blank cell takes the default.
# resilience is High, Medium, Low or Very low. start, mid and end are ranges of biomass over its unfished level.
# 每个种群一行。只有 stock 必填，空白单元格取默认值。
# resilience（恢复力）填高、中、低或极低。start、mid、end 是初期、中期、末期生物量与未开发水平之比的范围。
stocks: stocks.xlsx

# Yearly catch in tonnes, for at least 8 years in a row. A column a species, or a sheet a year, is read too.
# 年产量（吨），至少连续 8 年。也可以每个种类一列，或每年一张工作表。
catch:
  tables: catch.xlsx
  # blank: zero  # a blank cell means no catch, not an unknown one / 空白单元格表示产量为零，而非缺失
  # corrections: corrections.xlsx  # changes, each with its reason / 数据更正及理由
  # fill: {interpolate: 2}  # fill gaps of up to 2 years / 插补不超过 2 年的缺失

# Survey or CPUE indices. If you have none, delete the next line.
# 调查或 CPUE 资源量指数。如果没有，请删去下一行。
indices: index.xlsx

# Other names that your tables use for the stocks.
# 数据表中使用的种群别名。
# names: names.xlsx

# Port samples give a standardised index. With the fleet register, they are also raised to total catch.
# 渔港抽样数据可生成标准化指数；配合渔船登记表，还可推算总产量。
# samples:
#   ports:
#     records: trips.xlsx
#     raising: {fleet: fleet.xlsx}

# Length frequencies. They need the life history in the stock sheet.
# 体长频率数据，需要在种群表中填写生活史参数。
# lengths: lengths.xlsx

# Settings for one stock. docs/settings.md lists them all.
# 单个种群的设置。全部设置见 docs/settings.md。
# per_stock:
#   fish_b:
#     priors: {end: [0.3, 0.7]}
