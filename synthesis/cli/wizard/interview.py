"""Asking the questions, with undo, and saving a draft after each answer."""

from dataclasses import replace

from impact_factors.casefile.reading.stream_tables.feeds import table_source
from impact_factors.errors import InputError
from impact_factors.questionnaire.answers import Answers
from impact_factors.questionnaire.order import REVISING, open_questions
from impact_factors.questionnaire.question import Question
from synthesis.cli.wizard.console import Back, Console, Prompt
from synthesis.cli.wizard.drafts import Draft
from synthesis.cli.wizard.stream_table import ask_about_table


class Interview:
    def __init__(self, console: Console, draft: Draft) -> None:
        self.console, self.draft = console, draft
        self.is_kept = False
        self._has_warned = False

    @property
    def answers(self) -> Answers:
        return self.draft.answers

    def put(self, question: Question, earlier: str = "") -> str:
        """Ask until the answer is valid, and record it. Raises Back."""
        prompt = Prompt(
            question.text,
            question.help,
            question.options,
            earlier or question.default,
            question.example,
            editable=bool(earlier),
            completes_components=question.names_components,
            completes_files=question.takes_table,
        )
        while True:
            typed = self.console.ask(prompt)
            try:
                text = self._from_table(question, typed) if question.takes_table else typed
                answers, notices = question.answer(self.answers, text)
            except Back:
                continue
            except InputError as error:
                self.console.explain(error)
                if self.console.is_terminal and question.names_components and not question.options:
                    prompt = replace(prompt, default=typed, editable=True)  # too long to retype
                continue
            for notice in notices:
                self.console.say(notice, "hint")
            self.draft.typed[question.id] = typed
            self.record(answers)
            return typed

    def record(self, answers: Answers) -> None:
        self.draft.earlier.append(self.answers)
        self.draft.answers = answers
        self.keep()

    def undo(self) -> bool:
        if not self.draft.earlier:
            return False
        self.draft.answers = self.draft.earlier.pop()
        self.keep()
        return True

    def keep(self) -> None:
        try:
            self.draft.keep()
            self.is_kept = True
        except OSError as error:
            self.is_kept = False
            if not self._has_warned:
                folder = self.draft.path.parent
                self.console.say(f"Cannot keep a draft in {folder}: {error.strerror}.", "problem")
            self._has_warned = True

    def next_question(self) -> Question | None:
        return next(iter(open_questions(self.answers)), None)

    def earlier_answer(self, question: Question) -> str:
        """What was typed before going back, or what a stream table suggests."""
        typed = self.draft.typed.get(question.id, "")
        is_stale = REVISING in self.answers.passed and not question.id.endswith("conditions")
        return "" if is_stale or (question.options and typed not in question.options) else typed

    def _from_table(self, question: Question, text: str) -> str:
        """A composition as it would be typed, if the text names a stream table."""
        source = table_source(text)
        if source is None:
            return text
        composition, conditions = ask_about_table(self.console, source, self.answers.data)
        self.draft.typed[f"{question.id.rpartition('.')[0]}.conditions"] = conditions
        return composition
