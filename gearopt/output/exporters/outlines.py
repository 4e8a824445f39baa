"""Outlines for CAD and for cutting."""

from gearopt.output.dxf import write_dxf
from gearopt.output.export import exporter
from gearopt.output.svg import write_svg

exporter(".dxf", of_one_design=True)(write_dxf)
exporter(".svg", of_one_design=True)(write_svg)
