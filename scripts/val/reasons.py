"""Explains why a goal is out of reach, from the questions that reachability.py could not answer."""

from scripts.val.formatting import brief, show_fact
from scripts.val.pausable import Meter, Pausable
from scripts.val.questions import ANY, Attempt, Question
from scripts.val.reachability import Reachability
from scripts.val.terms import Slot, fill

_MOST_REASONS = 6


def chain_of_needs(analysis: Reachability, meter: Meter) -> Pausable[list[str]]:
    """Explain an impossible goal as a chain of needs, down to one that nothing meets."""
    stuck = meter.memory.hold({analysis.goal: analysis.goal.furthest})
    for question in analysis.questions.values():
        if not question.answers:
            stuck[question] = question.furthest
        if meter.spend(1):
            yield
    lines: list[str] = []
    question, passed = analysis.goal, {analysis.goal}
    while len(lines) < _MOST_REASONS:
        if question is analysis.places.get(question.pattern):
            link = yield from analysis.first_gate(question)
        else:
            link = stuck.get(question)
        if link is None or link[1] in passed or link[1] not in stuck:
            break
        attempt, question = link
        passed.add(question)
        subject = "the goal" if attempt.question is analysis.goal else _subject(attempt)
        cause = _cause(attempt, question) if question.key == analysis.position else ""
        place = attempt.relaxed.claims[attempt.done].place if lines else None
        lines.append(f"{subject} needs {question}{cause}" + f" ({place})" * bool(place))
    return [*lines, "nothing that it can do brings that about"]


def _cause(attempt: Attempt, place: Question) -> str:
    """A clause that cites the fact which names the needed place. It may be empty."""
    support = attempt.support
    while support:
        question, answer, support = support
        if place.pattern[0] in answer:
            return f", because {Question(question.kind, question.key, answer)}"
    return ""


def _subject(attempt: Attempt) -> str:
    """Name the rule or ability that an attempt is about."""
    if attempt.relaxed.action is None:
        head = [attempt.values[arg.index] if type(arg) is Slot else arg for arg in attempt.relaxed.head]
        return str(Question(attempt.question.kind, attempt.question.key, tuple(head)))
    values = [ANY if each is None else each for each in attempt.values]
    return brief(show_fact(fill(attempt.relaxed.action, values)))
