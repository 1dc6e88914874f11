"""A browser gives its key once, and keeps it in a cookie that scripts cannot read."""

from urllib.parse import parse_qs

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

COOKIE = "hyeto_key"

_MAX_FORM_BYTES = 2000
_FORM = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Sign in - Hyeto</title>
<style>
body {{ font: 1rem/1.5 system-ui, sans-serif; max-width: 24rem; margin: 15vh auto; padding: 1rem }}
input, button {{ font: inherit; box-sizing: border-box; width: 100%; margin: 4px 0; padding: 8px }}
</style>
<main>
<h1>Hyeto</h1>
<p role="status">{message}</p>
<form method="post" action="/sign-in">
<label for="key">API key</label>
<input id="key" name="key" type="password" autocomplete="current-password" required autofocus>
<button>Sign in</button>
</form>
</main>
</html>
"""


def sign_in_page(*, refused: bool) -> Response:
    message = "That key is unknown or revoked." if refused else "This service needs a key."
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
    headers = {"WWW-Authenticate": "Bearer", "Content-Security-Policy": policy}
    return HTMLResponse(_FORM.format(message=message), 401, headers)


async def posted_key(request: Request) -> str:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _MAX_FORM_BYTES:
            return ""
    return parse_qs(body.decode(errors="replace")).get("key", [""])[0].strip()


def remember(request: Request, secret: str | None) -> Response:
    """Go to the first page, with this key or none."""
    response = RedirectResponse("/", 303)
    secure = request.url.scheme == "https"
    age = None if secret else 0
    response.set_cookie(COOKIE, secret or "", age, secure=secure, httponly=True, samesite="strict")
    return response
