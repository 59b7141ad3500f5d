"""Three jobs a stock, which a cluster gets as one submission."""


rule compile:
    """Fill the compile cache once, while the input is being read."""
    output:
        f"kernels/{plan.science_code}",
    log:
        "logs/compile.log",
    benchmark:
        "benchmarks/compile.tsv"
    resources:
        **needs(megabytes=1000, minutes=10),
    params:
        step=step_command,
    shell:
        "{params.step:q} input_steps.compile_kernels {output} 2> {log}"


rule fit:
    """Priors, and every method that the stock's data allow."""
    input:
        compiled_kernels,
        case=ancient("stocks/{fit}/case.json"),
    output:
        "stocks/{fit}/fit.json",
        "stocks/{fit}/fits.pickle",
    log:
        "logs/fit/{fit}.log",
    benchmark:
        "benchmarks/fit/{fit}.tsv"
    group:
        "stock"
    resources:
        **needs(megabytes=1000, minutes=10),
    params:
        step=step_command,
    shell:
        "{params.step:q} stock_steps.fit {input.case} {output} 2> {log}"


rule trust:
    """The whole sensitivity grid, the diagnostics, the evidence grade and the advice."""
    input:
        ancient("stocks/{fit}/{trust}/case.json"),
        ancient("stocks/{fit}/fits.pickle"),
    output:
        "stocks/{fit}/{trust}/trust.json",
    log:
        "logs/trust/{fit}-{trust}.log",
    benchmark:
        "benchmarks/trust/{fit}-{trust}.tsv"
    group:
        "stock"
    resources:
        **needs(megabytes=1000, minutes=45),
    params:
        step=step_command,
    shell:
        "{params.step:q} stock_steps.trust {input} {output} 2> {log}"


rule stock_pages:
    """The stock's page, in each language."""
    input:
        stock_results,
        given=ancient("stocks/{fit}/{trust}/{page}/given.json"),
    output:
        directory("stocks/{fit}/{trust}/{page}/pages"),
    log:
        "logs/pages/{fit}-{trust}-{page}.log",
    benchmark:
        "benchmarks/pages/{fit}-{trust}-{page}.tsv"
    group:
        "stock"
    resources:
        **needs(megabytes=1000, minutes=5),
    params:
        step=step_command,
    shell:
        "{params.step:q} stock_steps.pages {input.given} {output} 2> {log}"
