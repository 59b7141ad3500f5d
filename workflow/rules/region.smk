"""What needs every stock."""


rule tables:
    """Each table as CSV and Parquet, and all in one workbook."""
    input:
        all_results,
        roster=ancient(ROSTER),
    output:
        directory("sites/{key}/tables"),
    log:
        "logs/tables/{key}.log",
    resources:
        mem_mb=memory(2000),
        runtime=minutes(60),
    params:
        step=step_command,
    shell:
        "{params.step:q} tables {input.roster} {output} 2> {log}"


rule region_pages:
    """The regional page, and what changed since the last run, in each language."""
    input:
        all_results,
        roster=ancient(ROSTER),
    output:
        directory("sites/{key}/pages"),
    log:
        "logs/region_pages/{key}.log",
    resources:
        mem_mb=memory(3000),
        runtime=minutes(120),
    params:
        step=step_command,
    shell:
        "{params.step:q} region_pages {input.roster} {output} 2> {log}"
