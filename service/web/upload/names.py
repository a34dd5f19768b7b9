"""What the upload page calls the options of an import, and their values."""

from service.web.language import N_, Names

OPTIONS = Names(
    name=N_("Product name"),
    sheet=N_("Sheet"),
    range=N_("Range"),
    header_rows=N_("Header"),
    orientation=N_("The tasks run"),
    skip_rows=N_("Rows left out"),
    id_column=N_("Column of ids"),
    name_column=N_("Column of names"),
    time_column=N_("Column of times"),
    model_column=N_("Columns of models"),
    machine_time_column=N_("Column of machine times"),
    predecessors_column=N_("Column of predecessors"),
    successors_column=N_("Column of successors"),
    station_column=N_("Column of current stations"),
    attribute_column=N_("Columns of attributes"),
    precedence_sheet=N_("Sheet with the precedences"),
    precedence_range=N_("Range of the precedences"),
    order=N_("Order, without precedences"),
    time_unit=N_("Time unit"),
    file_unit=N_("Unit of the file's numbers"),
    batch=N_("Pieces that each time is for"),
    decimal_mark=N_("Decimal mark"),
    clock=N_("1:40 means"),
    dash=N_("2-5 means"),
    matrix=N_("A mark in a matrix puts first"),
    encoding=N_("Text encoding"),
    delimiter=N_("Delimiter"),
)
_UNITS = {"s": N_("Seconds"), "min": N_("Minutes"), "h": N_("Hours")}
CHOICES = {
    "header_rows": Names(**{"0": N_("No header"), "1": N_("One row"), "2": N_("Two rows")}),
    "orientation": Names(down=N_("Down the sheet"), across=N_("Across the sheet")),
    "order": Names(chain=N_("Each task follows the one above"), free=N_("Any order will do")),
    "time_unit": Names(**_UNITS),
    "file_unit": Names(
        **_UNITS,
        ms=N_("Milliseconds"),
        cmin=N_("Hundredths of a minute"),
        dmh=N_("Ten-thousandths of an hour"),
        tmu="TMU",
    ),
    "decimal_mark": Names(point=N_("Point, as in 1.5"), comma=N_("Comma, as in 1,5")),
    "clock": Names(**{"mm:ss": N_("Minutes and seconds"), "hh:mm": N_("Hours and minutes")}),
    "dash": Names(list=N_("Tasks 2 and 5"), range=N_("Tasks 2 to 5")),
    "matrix": Names(row_first=N_("The row's task"), column_first=N_("The column's task")),
}
ROLES = Names(
    unused=N_("Not used"),
    id=N_("Id"),
    name=N_("Name"),
    time=N_("Time"),
    added=N_("Time, added"),
    model=N_("A model's time"),
    machine_time=N_("Machine time"),
    predecessors=N_("Predecessors"),
    successors=N_("Successors"),
    station=N_("Current station"),
    attribute=N_("Attribute"),
)
