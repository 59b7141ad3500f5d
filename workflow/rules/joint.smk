"""Analyses of several stocks at once."""


rule msvpa:
    """Its M may feed the stocks' own fits, so the cut waits for it, and then refits only the stocks whose M changed."""
    input:
        plan.part_path(SHEET),
        all_parts,
    output:
        "msvpa/{key}.json",
    log:
        "logs/msvpa/{key}.log",
    benchmark:
        "benchmarks/msvpa/{key}.tsv"
    resources:
        **needs(megabytes=2000, minutes=60),
    params:
        step=step_command,
    shell:
        "{params.step:q} predation_step.run {output} {input} 2> {log}"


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
