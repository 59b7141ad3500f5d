"""What shows every stock."""


rule tables:
    """Each table as CSV and Parquet, and all in one workbook."""
    input:
        all_results,
        joint_results,
        evaluations,
        roster=ancient(ROSTER),
    output:
        directory("sites/{key}/tables"),
    log:
        "logs/tables/{key}.log",
    benchmark:
        "benchmarks/tables/{key}.tsv"
    resources:
        **needs(megabytes=2000, minutes=60),
    params:
        step=step_command,
    shell:
        "{params.step:q} region_steps.tables {input.roster} {output} 2> {log}"


rule region_pages:
    """The regional page, and what changed since the last run, in each language."""
    input:
        all_results,
        joint_results,
        roster=ancient(ROSTER),
    output:
        directory("sites/{key}/pages"),
    log:
        "logs/region_pages/{key}.log",
    benchmark:
        "benchmarks/region_pages/{key}.tsv"
    resources:
        **needs(megabytes=3000, minutes=120),
    params:
        step=step_command,
    shell:
        "{params.step:q} region_steps.pages {input.roster} {output} 2> {log}"
