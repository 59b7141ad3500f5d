"""What needs every stock. A cluster gets these jobs as one submission."""


rule summarise:
    """Regional trends."""
    input:
        all_results,
        roster=ancient(ROSTER),
    output:
        "sites/{key}/summary.json",
    log:
        "logs/summarise/{key}.log",
    group:
        "region"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(20),
    params:
        step=STEP,
    shell:
        "{params.step:q} summarise {input.roster} {output} 2> {log}"


rule changes:
    """What changed since the folder's last run, and why."""
    input:
        all_results,
        roster=ancient(ROSTER),
    output:
        "sites/{key}/changes.json",
    log:
        "logs/changes/{key}.log",
    group:
        "region"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(120),
    params:
        step=STEP,
    shell:
        "{params.step:q} changes {input.roster} {output} 2> {log}"


rule tables:
    """Each table as CSV and Parquet."""
    input:
        ancient(ROSTER),
        ancient("sites/{key}/summary.json"),
    output:
        directory("sites/{key}/tables"),
    log:
        "logs/tables/{key}.log",
    group:
        "region"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(20),
    params:
        step=STEP,
    shell:
        "{params.step:q} tables {input} {output} 2> {log}"


rule workbook:
    """All tables in one workbook."""
    input:
        ancient(ROSTER),
        ancient("sites/{key}/summary.json"),
    output:
        directory("sites/{key}/workbook"),
    log:
        "logs/workbook/{key}.log",
    group:
        "region"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(30),
    params:
        step=STEP,
    shell:
        "{params.step:q} workbook {input} {output} 2> {log}"


rule region_pages:
    """The regional page and the page of changes, in each language."""
    input:
        ancient(ROSTER),
        ancient("sites/{key}/summary.json"),
        ancient("sites/{key}/changes.json"),
    output:
        directory("sites/{key}/pages"),
    log:
        "logs/region_pages/{key}.log",
    group:
        "region"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(20),
    params:
        step=STEP,
    shell:
        "{params.step:q} region_pages {input} {output} 2> {log}"
