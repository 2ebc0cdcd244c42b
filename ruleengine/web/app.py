"""Routes of the workbench. docs/workbench.md describes them."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

import ruleengine
from ruleengine import RuleEngineError, limits
from ruleengine.web import answers
from ruleengine.web.guard import Guard, RefusedError, body_of
from ruleengine.web.jobs.desk import ROUTES, Desk, JobQuestion
from ruleengine.web.shelf import Shelf

Answer = Callable[[Shelf, answers.Question], object]
_ANSWERS: dict[str, Answer] = {
    "start": answers.start,
    "form": answers.form,
    "check": answers.check,
    "compare": answers.compare,
    "design": answers.design,
    "report": answers.report,
    "save": answers.save,
    "clauses": answers.clauses,
    "clause": answers.clause,
}


def build_app(shelf: Shelf, port: int) -> Starlette:
    def endpoint(answer: Answer) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            question = answers.Question.model_validate_json(await body_of(request) or b"{}")
            request.state.language = question.language
            found = await run_in_threadpool(answer, shelf, question)
            return found if isinstance(found, Response) else JSONResponse(found)

        return respond

    desk = Desk(shelf)

    def job_endpoint(name: str) -> Callable[[Request], Awaitable[Response]]:
        async def respond(request: Request) -> Response:
            body = await body_of(request, limits.JOB_REQUEST_BYTES)
            question = JobQuestion.model_validate_json(body or b"{}")
            request.state.language = question.language
            found = await run_in_threadpool(getattr(desk, name), question)
            return found if isinstance(found, Response) else JSONResponse(found)

        return respond

    async def upload(request: Request) -> Response:
        return JSONResponse({"token": await desk.uploads.receive(request)})

    async def open_case(request: Request) -> Response:
        return JSONResponse(await run_in_threadpool(answers.opened, shelf, await body_of(request)))

    def style(request: Request) -> Response:
        return Response(ruleengine.html_style(), media_type="text/css")

    routes = [
        *(
            Route(f"/api/{name}", endpoint(each), methods=["POST"])
            for name, each in _ANSWERS.items()
        ),
        *(Route(f"/api/job/{name}", job_endpoint(name), methods=["POST"]) for name in ROUTES),
        Route("/api/upload", upload, methods=["POST"]),
        Route("/api/open", open_case, methods=["POST"]),
        Route("/report.css", style),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
    ]
    return Starlette(
        routes=routes,
        middleware=[Middleware(Guard, port=port)],
        exception_handlers=dict.fromkeys(
            (RuleEngineError, ValidationError, RefusedError), _refusal
        ),
    )


def _refusal(request: Request, error: Exception) -> Response:
    if isinstance(error, RefusedError):
        return error.response
    if isinstance(error, ValidationError):
        found = error.errors()[0]
        place = ".".join(map(str, found["loc"])) or "the request"
        return RefusedError(400, f"{place}: {found['msg']}").response
    assert isinstance(error, RuleEngineError)
    language = getattr(request.state, "language", request.query_params.get("language", "en"))
    return JSONResponse({"errors": answers.errors_of(error, language)}, 422)
