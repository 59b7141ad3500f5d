"""Retrieve, read, and cut the input into a case a stock."""


rule retrieve:
    """On this machine, since a cluster's nodes often have no network."""
    output:
        "sources/{key}.json",
    log:
        "logs/retrieve/{key}.log",
    benchmark:
        "benchmarks/retrieve/{key}.tsv"
    localrule: True
    retries: 0
    resources:
        **needs(megabytes=500, minutes=30),
    params:
        step=step_command,
    shell:
        "{params.step:q} input_steps.download {output} 2> {log}"


rule simulate:
    """Write the raw files of a simulated project."""
    input:
        plan.fetched(plan.project.simulation),
    output:
        directory(plan.simulation),
    log:
        "logs/simulate.log",
    benchmark:
        "benchmarks/simulate.tsv"
    localrule: True
    retries: 0
    resources:
        **needs(megabytes=1000, minutes=10),
    params:
        step=step_command,
    shell:
        "{params.step:q} input_steps.simulate {output} 2> {log}"


checkpoint sheet:
    """Read the stock sheet. The other parts are named after what they use of it."""
    input:
        plan.fetched(plan.parts()[SHEET]),
    output:
        plan.part_path(SHEET),
    log:
        "logs/sheet.log",
    benchmark:
        "benchmarks/sheet.tsv"
    localrule: True
    retries: 0
    resources:
        **needs(megabytes=1000, minutes=10),
    params:
        step=step_command,
    shell:
        "{params.step:q} input_steps.sheet {output} 2> {log}"


rule read:
    """Read catch, series or samples; raise and standardise the samples."""
    input:
        part_sources,
        sheet=ancient(plan.part_path(SHEET)),
    output:
        "parts/{key}.json",
    log:
        "logs/read/{key}.log",
    benchmark:
        "benchmarks/read/{key}.tsv"
    resources:
        **needs(megabytes=3000, minutes=60),
    params:
        step=step_command,
    shell:
        "{params.step:q} input_steps.read {input.sheet} {output} 2> {log}"


checkpoint cut:
    """Write each stock's case under its checksum: only a changed stock gets a new name."""
    input:
        plan.part_path(SHEET),
        all_parts,
        plan.predation,
    output:
        ROSTER,
    log:
        "logs/cut.log",
    benchmark:
        "benchmarks/cut.tsv"
    localrule: True
    retries: 0
    resources:
        **needs(megabytes=2000, minutes=20),
    params:
        step=step_command,
    shell:
        "{params.step:q} cutting.cut {output} {input} 2> {log}"
