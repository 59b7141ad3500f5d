"""What `donghai evaluate` adds to a run."""


rule evaluate:
    """Tune and score every procedure in the stock's operating models."""
    input:
        ancient("stocks/{fit}/{trust}/strategies/{key}/case.json"),
        ancient("stocks/{fit}/fits.pickle"),
        stock_results,
    output:
        "stocks/{fit}/{trust}/strategies/{key}/rows.json",
    log:
        "logs/evaluate/{fit}-{trust}-{key}.log",
    benchmark:
        "benchmarks/evaluate/{fit}-{trust}-{key}.tsv"
    group:
        "stock"
    resources:
        **needs(megabytes=1000, minutes=45),
    params:
        step=step_command,
    shell:
        "{params.step:q} strategy_steps.evaluate {input} {output} 2> {log}"


rule strategies_page:
    """The recommendations, in each language."""
    input:
        evaluations,
        joint_results,
        roster=ancient(ROSTER),
    output:
        directory("sites/{key}/strategies"),
    log:
        "logs/strategies_page/{key}.log",
    benchmark:
        "benchmarks/strategies_page/{key}.tsv"
    resources:
        **needs(megabytes=1000, minutes=30),
    params:
        step=step_command,
    shell:
        "{params.step:q} strategy_steps.page {input.roster} {output} 2> {log}"
