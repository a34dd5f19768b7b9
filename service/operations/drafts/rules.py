"""The rules of a request, with their tasks resolved."""

from balancing.errors import Fault, InvalidInput
from balancing.messages import Message
from balancing.plans.user_plan import GivenTask
from balancing.problem import Problem, Rules, TaskRef, Window
from service.store.paging import Document


class TaskFinder:
    """Finds the tasks that a request names, and keeps a fault for each that it cannot find."""

    def __init__(self, problem: Problem) -> None:
        self._tasks = problem.tasks
        self.faults: list[Fault] = []

    def candidates(self, task: GivenTask) -> list[TaskRef]:
        lines = (task.line,) if task.line else (1, 2)
        return [ref for line in lines if (ref := TaskRef(line, task.id)) in self._tasks]

    def find(self, task: GivenTask, pointer: str) -> TaskRef:
        found = self.candidates(task)
        if len(found) == 1:
            return found[0]
        if found:
            detail = Message(
                "name_the_line", "both lines have a task {id}: give an object with its line and id", id=task.id
            )
        elif task.line:
            detail = Message("line_lacks_task", "line {number} has no task {id}", number=task.line, id=task.id)
        else:
            detail = Message("no_such_task", "there is no task {id}", id=task.id)
        self.faults.append(Fault(pointer, detail))
        return TaskRef(1, task.id)

    def require_all_found(self) -> None:
        if self.faults:
            raise InvalidInput(self.faults)


def resolved_rules(problem: Problem, given: Document) -> Rules:
    finder = TaskFinder(problem)

    def tasks(listed: list[GivenTask], pointer: str) -> tuple[TaskRef, ...]:
        return tuple(finder.find(task, f"{pointer}/{place}") for place, task in enumerate(listed))

    def groups(kind: str) -> tuple[tuple[TaskRef, ...], ...]:
        return tuple(tasks(group, f"/rules/{kind}/{index}") for index, group in enumerate(given.get(kind, ())))

    rules = Rules(
        together=groups("together"),
        apart=groups("apart"),
        windows=tuple(
            Window(finder.find(window["task"], f"/rules/windows/{index}/task"), window["first"], window["last"])
            for index, window in enumerate(given.get("windows", ()))
        ),
        kinds=given.get("kinds", {}),
        sums=given.get("sums", {}),
        pinned=tasks(given.get("pinned", []), "/rules/pinned"),
    )
    finder.require_all_found()
    return rules
