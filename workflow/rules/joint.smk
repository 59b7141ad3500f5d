"""Analyses of several stocks at once, from their results.

One whose rows feed the fits of single stocks is instead a part of the input (`Plan.parts`). The cut then puts its rows
in each stock's case, and so refits only the stocks whose rows changed.
"""


rule joint:
    """One of `joint_steps.ANALYSES`, such as the regional summary."""
    input:
        results_for_analysis,
        roster=ancient(ROSTER),
    output:
        "joint/{analysis}-{key}.json",
    log:
        "logs/joint/{analysis}-{key}.log",
    benchmark:
        "benchmarks/joint/{analysis}-{key}.tsv"
    resources:
        **needs(megabytes=2000, minutes=60),
    params:
        step=step_command,
    shell:
        "{params.step:q} joint_steps.analyse {input.roster} {output} 2> {log}"
