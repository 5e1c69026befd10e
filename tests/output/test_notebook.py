import dataclasses
from xml.etree import ElementTree

import numpy as np

import femthaw as ft

HOSTILE = '<script>alert("&")</script>'


def rows(shown):
    page = ElementTree.fromstring(shown._repr_html_())
    assert page.find(".//script") is None
    return [[cell.text for cell in row] for row in page.iter("tr")]


def test_a_stack_lists_its_layers_and_keeps_its_name_as_text(pipe):
    stack = pipe.case.replace(name=HOSTILE)
    shown = dict(rows(stack))
    assert shown["layers[1]"] == "0.03 m of water, at 4 °C"
    assert shown["left"] == "Convection(coefficient=800, ambient=function <lambda>)"
    assert ElementTree.fromstring(stack._repr_html_()).findtext("caption") == f"Stack: {HOSTILE}"
    assert dict(rows(ft.Case()))["length"] == "0.001 m"


def test_a_solution_shows_its_warnings(cycle):
    assert ["warning", cycle.warnings[0]] in rows(cycle)
    assert ["case", HOSTILE] in rows(ft.solve(ft.Case(name=HOSTILE)))


def test_a_study_shows_orders_and_floors():
    errors = {"temperature": np.array([8e-3, 1e-3, 1e-9])}
    refinement = ft.Refinement((4, 8, 16), errors, {"temperature": 1e-9}, 3)
    study = ft.Convergence(space=refinement, time=refinement, reference=HOSTILE, t=2.0, t_start=1.0)
    assert rows(study)[2:4] == [["8", "1.00e-03", "3.00"], ["16", "1.00e-09", "floor"]]
    timed = ft.Refinement((4, 8), {"ice_gone": np.array([1.6e-3, 1e-4])}, {"ice_gone": 1e-9}, 4)
    study = dataclasses.replace(study, event_space=timed, event_time=timed)
    assert rows(study)[-1] == ["8", "1.00e-04", "4.00"]
