"""What the pages call the API's values."""

from service.web.language import N_, Names

LAYOUTS = Names(straight=N_("Straight"), u=N_("U-line"), parallel=N_("Parallel"), double_u=N_("Double U"))
METHODS = Names(search=N_("Search"), weighted=N_("Weighted"), manual=N_("By hand"), blame=N_("Rules to blame"))
PREFERENCES = Names(simple_floor=N_("A simple floor"), even_loads=N_("Even loads"), listed_order=N_("The listed order"))
KINDS = Names(regular=N_("Regular"), crossover=N_("Crossover"), multi_line=N_("Multi-line"))
RULES = Names(together=N_("Together"), apart=N_("Apart"))
LEGS = Names(front=N_("front"), back=N_("back"))
STATUSES = Names(
    queued=N_("Waiting"),
    running=N_("Running"),
    succeeded=N_("Finished"),
    failed=N_("Failed"),
    cancelled=N_("Cancelled"),
)
