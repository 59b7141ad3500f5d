"""Retrieve, read, and cut the input into a case a stock."""


rule retrieve:
    """On this machine, since a cluster's nodes often have no network."""
    output:
        "sources/{key}.json",
    log:
        "logs/retrieve/{key}.log",
    localrule: True
    retries: 0
    resources:
        mem_mb=memory(500),
        runtime=minutes(30),
    params:
        step=step_command,
    shell:
        "{params.step:q} retrieve {output} 2> {log}"


rule simulate:
    """Write the raw files of a simulated project."""
    input:
        plan.fetched(plan.project.simulation),
    output:
        directory(plan.simulation),
    log:
        "logs/simulate.log",
    localrule: True
    retries: 0
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        step=step_command,
    shell:
        "{params.step:q} simulate {output} 2> {log}"


checkpoint sheet:
    """Read the stock sheet. The other parts are named after what they use of it."""
    input:
        plan.fetched(plan.parts()[SHEET]),
    output:
        plan.part_path(SHEET),
    log:
        "logs/sheet.log",
    localrule: True
    retries: 0
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        step=step_command,
    shell:
        "{params.step:q} sheet {output} 2> {log}"


rule read:
    """Read catch, series or samples; raise and standardise the samples."""
    input:
        part_sources,
        sheet=ancient(plan.part_path(SHEET)),
    output:
        "parts/{key}.json",
    log:
        "logs/read/{key}.log",
    resources:
        mem_mb=memory(3000),
        runtime=minutes(60),
    params:
        step=step_command,
    shell:
        "{params.step:q} read {input.sheet} {output} 2> {log}"


checkpoint cut:
    """Write each stock's case under its checksum: only a changed stock gets a new name."""
    input:
        plan.part_path(SHEET),
        all_parts,
    output:
        ROSTER,
    log:
        "logs/cut.log",
    localrule: True
    retries: 0
    resources:
        mem_mb=memory(2000),
        runtime=minutes(20),
    params:
        step=step_command,
    shell:
        "{params.step:q} cut {output} {input} 2> {log}"
