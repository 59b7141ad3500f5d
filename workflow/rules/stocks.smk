"""Three jobs a stock, which a cluster gets as one submission."""


rule compile:
    """Fill the compile cache once, while the input is being read."""
    output:
        f"kernels/{plan.science_code}",
    log:
        "logs/compile.log",
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        step=step_command,
    shell:
        "{params.step:q} compile {output} 2> {log}"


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
    group:
        "stock"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(10),
    params:
        step=step_command,
    shell:
        "{params.step:q} fit {input.case} {output} 2> {log}"


rule trust:
    """The whole sensitivity grid, the diagnostics, the evidence grade and the advice."""
    input:
        ancient("stocks/{fit}/{trust}/case.json"),
        ancient("stocks/{fit}/fits.pickle"),
    output:
        "stocks/{fit}/{trust}/trust.json",
    log:
        "logs/trust/{fit}-{trust}.log",
    group:
        "stock"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(45),
    params:
        step=step_command,
    shell:
        "{params.step:q} trust {input} {output} 2> {log}"


rule stock_pages:
    """The stock's page, in each language."""
    input:
        stock_results,
        given=ancient("stocks/{fit}/{trust}/{page}/given.json"),
    output:
        directory("stocks/{fit}/{trust}/{page}/pages"),
    log:
        "logs/pages/{fit}-{trust}-{page}.log",
    group:
        "stock"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(5),
    params:
        step=step_command,
    shell:
        "{params.step:q} stock_pages {input.given} {output} 2> {log}"
