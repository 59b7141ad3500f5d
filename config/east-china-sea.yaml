# Nineteen stocks of the East China Sea, after Liu et al. (2023), rebuilt from public data. See docs/east-china-sea.md.
name: east-china-sea

sources:
  fish1:
    url: https://raw.githubusercontent.com/szuwalski/AquaFish/35ff95906fb7104f3d8622b9a31e1a22ba2b9bf3/Data/fishing_fish1_province.xlsx
    sha256: 785c4eecc8c95f12c892df82eebc6736526a5ab4f365e34c526f3e91fcbb2f0e
    origin: &yearbook >-
      Provincial tables in English from the repository szuwalski/AquaFish, evidently transcribed from the China
      Fishery Statistical Yearbook.
    licence: &unstated None stated. Do not redistribute.
  fish2:
    url: https://raw.githubusercontent.com/szuwalski/AquaFish/35ff95906fb7104f3d8622b9a31e1a22ba2b9bf3/Data/fishing_fish2_province.xlsx
    sha256: eb21ff3f1f65f287b71b2d0c51105581b0103fb86bc8fdeb932c619518077ed0
    origin: *yearbook
    licence: *unstated
  fish3:
    url: https://raw.githubusercontent.com/szuwalski/AquaFish/35ff95906fb7104f3d8622b9a31e1a22ba2b9bf3/Data/fishing_fish3_province.xlsx
    sha256: b5f2045088eed9a54415bf4b317ebef030905a103c766938be23b0e4d287dc4e
    origin: *yearbook
    licence: *unstated
  other:
    url: https://raw.githubusercontent.com/szuwalski/AquaFish/35ff95906fb7104f3d8622b9a31e1a22ba2b9bf3/Data/fishing_other_province.xlsx
    sha256: bf5fe408452ffb2bee4f174b6afc06fcfcbbd187539c506289ad20f68558353f
    origin: *yearbook
    licence: *unstated
  vessels:
    url: https://raw.githubusercontent.com/szuwalski/AquaFish/35ff95906fb7104f3d8622b9a31e1a22ba2b9bf3/Data/vessels_fishmari_province.xlsx
    sha256: d54c90e47df2e30fffcad910e37c83598e0264ca0bdd72f50a3ca14b439276de
    origin: *yearbook
    licence: *unstated
  fao: # no checksum: we have only seen a repacked copy of this file
    url: https://www.fao.org/fishery/static/Data/Capture_2025.1.0.zip
    origin: FAO (2025), Global Capture Production 1950-2023, version 2025.1.0.
    licence: FAO's terms of use for its statistical databases.

stocks: ../resources/east-china-sea/stocks.csv
names: ../resources/east-china-sea/names.csv
published: ../resources/east-china-sea/published.csv
outside_evidence: ../resources/east-china-sea/outside_evidence.csv

priors:
  end_year: 2019 # which the paper's priors on terminal depletion describe

calibrated:
  management: 0.41 # China's mean Fisheries Management Index: Melnychuk et al. (2017), as extended in the package sraplus

advice:
  season: {start_month: 5, months: 4.5} # the longest summer closure since 2017, by news reports: 1 May to 16 September

catch:
  tables:
    - {file: fish1, unit: t, blank: zero}
    - {file: fish2, unit: t, blank: zero}
    - {file: fish3, unit: t, blank: zero}
    - {file: other, unit: t, blank: zero}
  areas: &provinces [Jiangsu, Shanghai, Zhejiang, Fujian]
  corrections: ../resources/east-china-sea/corrections.csv
  fill:
    scale_to: {file: fao, fao_countries: 156, fao_areas: 61} # China, in the Northwest Pacific
    interpolate: 5

effort_indices:
  fleet_power: # crude, so only a scenario of the sensitivity grid
    power: vessels
    areas: *provinces
    corrections: ../resources/east-china-sea/fleet_corrections.csv
    breaks: 2003 # the fleet is defined anew, and its power falls by 14% on paper

# Growth and M, both from one study. We took them from a compilation: see resources/east-china-sea/README.md.
per_stock:
  large_yellow_croaker:
    life: {linf_cm: 38.54, growth_k: 0.43, t0: -0.32, m: 0.45, age_maturity: 1,
           source: "Ye J. et al. (2012), Journal of Fisheries of China 36(2)"}
  small_yellow_croaker:
    life: {linf_cm: 25.16, growth_k: 0.55, t0: -0.27, m: 0.58, age_maturity: 1,
           source: "Lin L. et al. (2008), Marine Fisheries 30(2); maturity: Yan L. et al. (2014), ibid. 36(6)"}
  hairtail:
    life: {linf_cm: 52.76, growth_k: 0.46, m: 0.38, length_type: anal,
           source: &lin "Lin L. et al. (2006), Marine Sciences 30(2)"}
  white_croaker:
    life: {linf_cm: 29.21, growth_k: 0.32, m: 0.35, source: *lin}
  round_scad:
    life: {linf_cm: 31.1, growth_k: 0.54, m: 0.49, source: *lin}
  chub_mackerel:
    life: {linf_cm: 35.7, growth_k: 0.81, m: 0.61, source: *lin}
  spanish_mackerel:
    life: {linf_cm: 92.47, growth_k: 0.23, m: 0.21,
           source: "Lin L. et al. (2006), Marine Sciences 30(2): Scomberomorus niphonius"}
  pomfret:
    life: {linf_cm: 32.55, growth_k: 0.33, m: 0.35,
           source: "Lin L. et al. (2006), Marine Sciences 30(2): Pampus argenteus"}
  filefish:
    life: {linf_cm: 34.87, growth_k: 0.46, m: 0.43,
           source: "Lin L. et al. (2006), Marine Sciences 30(2): Thamnaconus septentrionalis"}
  seabreams:
    life: {linf_cm: 31.56, growth_k: 0.26, m: 0.3,
           source: "Lin L. et al. (2006), Marine Sciences 30(2): Dentex tumifrons"}
  collichthys:
    life: {linf_cm: 18.38, growth_k: 0.6, m: 0.69,
           source: "Huang L. et al. (2010), Journal of Oceanography in Taiwan Strait 29(2): Collichthys lucidus"}
  ilisha:
    life: {linf_cm: 55.76, growth_k: 0.32, t0: -0.45, m: 0.51,
           source: "Lu Z. et al. (2008), Journal of Xiamen University 47(2)"}
  anchovy:
    life: {linf_cm: 15.5, growth_k: 0.6, m: 0.63, source: "Iversen S. A. et al. (1993), Fisheries Research 16"}

report:
  title: East China Sea
  title_zh: 东海区
  notes: ../resources/east-china-sea/notes
  published_citation: >-
    Liu Z., Yang L., Jin Y. et al. (2023), Journal of Fishery Sciences of China 30(6): 735-752,
    doi:10.12264/JFSC2023-0064
  published_note: >-
    The paper prints no catch series, so ours are rebuilt from a public transcription of the yearbook (1980-2015) and,
    for the other years, from FAO's figures for China. The paper's survey indices are not public: for its seven stocks
    with an index, its main result comes from BSM, while ours rests on catch alone. Its results end in 2019, and ours use
    later years unless the run stops there. Our Collichthys catch includes young small yellow croaker and is about five
    times the paper's, so the two cannot be compared. We inferred the final depletion prior of miiuy croaker, Spanish
    mackerel and pike conger from the paper's results. Because we take the paper's priors, and status from catch alone
    mostly follows the priors, agreement with the paper does not confirm either result.
  published_note_zh: >-
    原文未列出渔获量序列，本评估的序列由公开的年鉴转录表（1980—2015 年）重建，其余年份按 FAO 的中国产量推算。原文的调查指数未公开：有指数的 7
    个种类，原文以 BSM 结果为准，本评估仅依据渔获量。原文结果截至 2019 年；若未指定截止年份，本评估还使用此后的数据。本评估的梅童鱼产量混有小黄鱼幼鱼，约为原文的 5
    倍，二者不可比。鮸、马鲛和海鳗的末年资源水平先验是根据原文结果推断的。本评估沿用原文的先验，而仅凭渔获量得出的资源状况主要取决于先验，因此与原文一致并不能证明结果正确。
