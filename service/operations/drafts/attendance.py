"""Who is there for a job: the crew in the request or a stored one, less those who are absent."""

from dataclasses import dataclass, field
from decimal import Decimal

from balancing.crew import Operator
from balancing.errors import Fault, InvalidInput
from balancing.messages import Message
from balancing.plans.user_plan import GivenTask
from balancing.problem import Problem, TaskRef
from service.backend import Backend
from service.operations.drafts.rules import TaskFinder
from service.operations.units import converted
from service.schemas.loading import invalid
from service.store import crews
from service.store.paging import Document


@dataclass(frozen=True)
class Attendance:
    crew: tuple[Operator, ...] = ()
    present: tuple[Operator, ...] = ()
    skills_by: str | None = None
    # From a place in `present`, as the library points at it, to its place in the request.
    pointers: dict[str, str] = field(default_factory=dict)


def attendance(backend: Backend, request: Document, problem: Problem) -> Attendance:
    finder, skills_by = TaskFinder(problem), request["skills_by"]
    if request["crew_id"] is not None:
        stored = _stored(backend, request["crew_id"])
        unit = problem.lines[0].product.time_unit
        operators = [_for_job(each, finder, stored["time_unit"] or unit, unit) for each in stored["operators"]]
        skills_by = stored["skills_by"] if skills_by is None else skills_by
    else:
        operators = request["crew"] or []
    absent = _absent(request["absent"] or [], operators)
    kept = [index for index, operator in enumerate(operators) if operator["name"] not in absent]
    crew = tuple(_operator(operator, finder, f"/crew/{index}") for index, operator in enumerate(operators))
    present = tuple(crew[index] for index in kept)
    if request["crew_id"] is None:
        finder.require_all_found()
        return Attendance(
            crew, present, skills_by, {f"/crew/{now}": f"/crew/{given}" for now, given in enumerate(kept)}
        )
    if finder.faults:
        raise InvalidInput(dict.fromkeys(Fault("/crew_id", fault.detail) for fault in finder.faults))
    return Attendance(crew, present, skills_by, {"/crew": "/crew_id"})


def _stored(backend: Backend, crew_id: str) -> Document:
    with backend.database.read() as connection:
        crew = crews.find(connection, crew_id)
    if crew is None:
        raise invalid("/crew_id", Message("no_such_crew", "there is no crew {id}", id=crew_id))
    return crew


def _for_job(operator: Document, finder: TaskFinder, unit: str, job_unit: str) -> Document:
    """A stored crew serves several products, so its times for tasks that the job lacks are left out."""
    times = []
    for each in operator["times"]:
        task = GivenTask(**each["task"]) if isinstance(each["task"], dict) else GivenTask(each["task"])
        if finder.candidates(task):
            times.append(
                {"task": task, "time": None if each["time"] is None else converted(each["time"], unit, job_unit)}
            )
    return operator | {"times": times}


def _absent(names: list[str], operators: list[Document]) -> set[str]:
    known = {operator["name"] for operator in operators}
    if faults := [
        Fault(f"/absent/{index}", Message("absent_unknown", "the crew has nobody called {name}", name=name))
        for index, name in enumerate(names)
        if name not in known
    ]:
        raise InvalidInput(faults)
    if names and known <= set(names):
        raise invalid("/absent", Message("all_absent", "the whole crew is absent"))
    return set(names)


def _operator(given: Document, finder: TaskFinder, pointer: str) -> Operator:
    times: dict[TaskRef, Decimal | None] = {}
    for place, each in enumerate(given.get("times", ())):
        ref = finder.find(each["task"], f"{pointer}/times/{place}/task")
        if times.setdefault(ref, each["time"]) != each["time"]:
            detail = Message("two_own_times", "{name} has two times for task {id}", name=given["name"], id=ref.id)
            finder.faults.append(Fault(f"{pointer}/times/{place}", detail))
    return Operator(given["name"], given.get("speed", 1), given.get("skills", {}), times)
