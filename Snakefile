"""From raw tables to status reports. `donghai run` calls this; so may you: `snakemake --cores all`."""

from uuid import uuid4

from donghai.pipeline.lock import claim
from donghai.pipeline.steps.jobs import check_for_cluster, open_plan
from donghai.pipeline.workers import start_workers

plan = open_plan(workflow.config_settings.config, workflow.config_settings.configfiles)


workdir: str(plan.work)


onstart:
    if "plan" not in config:  # `donghai run` holds the lock itself
        workflow.globals["lock"] = claim(plan.out)
    if workflow.non_local_exec:
        check_for_cluster(plan.out)
    else:
        start_workers()
        # It starts a timer after each job that then wakes the scheduler every second, and so slows a large run.
        workflow.scheduler.job_rate_limiter = None


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/stocks.smk"
include: "workflow/rules/joint.smk"
include: "workflow/rules/region.smk"
include: "workflow/rules/strategies.smk"


rule all:
    """With no output of its own it always runs, and so restores any result that was deleted or altered."""
    default_target: True
    localrule: True
    input:
        finished_site,
        roster=ROSTER,
    log:
        "logs/publish.log",
    benchmark:
        f"benchmarks/publish/{uuid4().hex}.tsv"  # a new name each time, or Snakemake would take the rule as done
    retries: 0
    resources:
        **needs(megabytes=500, minutes=10),
    params:
        step=step_command,
    shell:
        "{params.step:q} publish.publish {input.roster} 2> {log}"
