"""Analyses of several stocks at once, from their results.

One whose rows feed the fits of single stocks is instead a part of the input (`Plan.parts`). The cut then puts its rows
in each stock's case, and so refits only the stocks whose rows changed.
"""


rule joint:
    """One of `joint_steps.ANALYSES`, such as the regional summary."""
    input:
        all_results,
        roster=ancient(ROSTER),
    output:
        "sites/{key}/joint/{analysis}.json",
    log:
        "logs/joint/{key}-{analysis}.log",
    benchmark:
        "benchmarks/joint/{key}-{analysis}.tsv"
    resources:
        **needs(megabytes=2000, minutes=60),
    params:
        step=step_command,
    shell:
        "{params.step:q} joint_steps.analyse {input.roster} {output} 2> {log}"
