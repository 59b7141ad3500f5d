"""Names and lookups that the rules share. Every name holds the checksum of what its step depends on."""

import sys
from pathlib import Path

from donghai.core.bundled import ROOT
from donghai.pipeline.planning.plan import QUICK, SHEET
from donghai.pipeline.steps.joint_steps import ANALYSES, analysis_files
from donghai.pipeline.steps.publish import site_parts
from donghai.pipeline.steps.stock_steps import evaluation_files
from donghai.pipeline.storage import read_json

ROSTER = plan.roster


wildcard_constraints:
    key="[0-9a-f]{16}",
    fit="[0-9a-f]{16}",
    trust=f"[0-9a-f]{{16}}|{QUICK}",
    page="[0-9a-f]{16}",


def step_command(wildcards, threads):
    """Asking for `threads` stops Snakemake from tracking this value, and so from rerunning all for each new plan."""
    return [sys.executable, "-P", str(ROOT / "workflow" / "scripts" / "step.py"), plan.path]


def needs(megabytes, minutes):
    """A job that is tried again gets twice the memory, and more time."""
    return {
        "mem_mb": lambda wildcards, attempt: megabytes * 2 ** (attempt - 1),
        "runtime": lambda wildcards, attempt: minutes * attempt,
    }


def parts():
    """Each part of the input but the stock sheet, by the file that it is read into."""
    sheet = read_json(Path(checkpoints.sheet.get().output[0]))
    return {plan.part_path(part, sheet): part for part in plan.parts() if part != SHEET}


def part_name(wildcards):
    return parts()[f"parts/{wildcards.key}.json"]


def part_sources(wildcards):
    return plan.fetched(plan.parts()[part_name(wildcards)])


def all_parts(wildcards):
    return list(parts())


def roster():
    return read_json(Path(checkpoints.cut.get().output[0]))


def compiled_kernels(wildcards):
    return ancient(f"kernels/{plan.science_code}")


def results_of(fit, trust):
    """A stock's results: those of the fit and, unless the run is quick, those of the trust job."""
    return ancient([f"stocks/{fit}/fit.json", *([] if plan.quick else [f"stocks/{fit}/{trust}/trust.json"])])


def stock_results(wildcards):
    return results_of(wildcards.fit, wildcards.trust)


def all_results(wildcards):
    return [file for folder in roster()["stocks"] for file in results_of(*folder.split("/")[1:3])]


def results_for_analysis(wildcards):
    return [*all_results(wildcards), *evaluations(wildcards)] if ANALYSES[wildcards.analysis].fitted else []


def joint_results(wildcards):
    return ancient(analysis_files(roster()))


def evaluations(wildcards):
    return ancient(evaluation_files(roster()))


def finished_site(wildcards):
    listed = roster()
    return [*(f"{folder}/pages" for folder in listed["stocks"]), *(f"{listed['site']}/{part}" for part in site_parts(plan))]
