"""From a study's file to its report and its figures."""

import os
from dataclasses import asdict
from pathlib import Path

from vtsguard.errors import InputError
from vtsguard.files.documents import load_toml
from vtsguard.files.text import read_text
from vtsguard.settings.loading import load_setup, load_tables
from vtsguard.settings.parsing import read_toml
from vtsguard.studies.design.canal import SizedCanal, size_canal
from vtsguard.studies.design.canal_report import canal_chapters, canal_headline
from vtsguard.studies.design.climate import climate_chapter, downtime
from vtsguard.studies.design.existing import draw_up
from vtsguard.studies.design.existing_report import existing_chapters, existing_headline
from vtsguard.studies.design.inputs import Existing, Study
from vtsguard.studies.report import Chapter, Report

_GREATEST = ("one_way_width_m", "two_way_width_m", "navigational_depth_m", "design_depth_m")


def run_study(path: Path) -> tuple[Report, dict[str, object]]:
    """The file is a study, or the service's configuration, which stands for a study of that canal alone."""
    study = _read(path)
    tables, _ = load_tables(path, study.method.tables)
    try:
        canal = size_canal(tables, study, study.ship, study.traffic) if study.ship and study.traffic else None
        downtimes = [downtime(tables, climate) for climate in study.wave_climates]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    regulations = None
    if study.existing:
        config = path.parent / study.existing.config
        if not os.path.isfile(config):
            raise InputError(f"{path}: existing.config: there is no file {study.existing.config!r} beside it")
        regulations = draw_up(load_setup(config), study.existing)

    headline: list[tuple[str, str]] = []
    chapters: list[Chapter] = []
    if canal:
        headline += canal_headline(canal)
        chapters += canal_chapters(study, canal)
    if regulations:
        headline += existing_headline(regulations)
        chapters += existing_chapters(regulations)
    if downtimes:
        chapters.append(climate_chapter(downtimes))

    title = study.title or (f"{regulations.canal}: limits" if regulations and not canal else "Canal design study")
    figures: dict[str, object] = {
        "title": title,
        **{name: canal and canal.greatest(name) for name in _GREATEST},
        "reference_level_m": canal and study.water.reference_m,
        "traffic": canal and _traffic(canal),
        "warnings": [*(canal.warnings if canal else ()), *(regulations.warnings if regulations else ())],
        "reaches": _reaches(canal) if canal else [],
        "existing": regulations and {**asdict(regulations), "conditions": regulations.conditions.model_dump()},
        "wave_climates": [asdict(one) for one in downtimes],
    }
    return Report(title, headline, chapters), figures


def _read(path: Path) -> Study:
    text = read_text(path)
    try:
        is_configuration = "canal" in load_toml(text)
    except ValueError:
        is_configuration = False  # read_toml names the place
    return Study(existing=Existing(config=path.name)) if is_configuration else read_toml(path, Study)


def _traffic(canal: SizedCanal) -> dict[str, object]:
    return {
        "layout": "two_way" if canal.two_way else "one_way",
        "one_way_serves": canal.one_way_serves,
        "length_km": canal.length_km,
        "passage_h": canal.passage_h,
        "interval_h": canal.interval_h,
    }


def _reaches(canal: SizedCanal) -> list[dict[str, object]]:
    return [
        {
            **asdict(result.sized),
            "live_check_depth_m": result.live_check_depth_m,
            "by_speed": [asdict(at) for at in result.by_speed],
        }
        for result in canal.reaches
    ]
