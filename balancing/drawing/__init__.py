"""Pictures of a plan, each a whole SVG document with no script, no style sheet and nothing external."""

from balancing.drawing.charts.combination import combination_chart
from balancing.drawing.charts.loads import load_chart
from balancing.drawing.charts.staffing import staffing_chart
from balancing.drawing.floor.plan import floor_overview, floor_plan
from balancing.drawing.graph.precedence import precedence_graph

__all__ = ["combination_chart", "floor_overview", "floor_plan", "load_chart", "precedence_graph", "staffing_chart"]
