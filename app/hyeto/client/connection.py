"""Requests to the service, which are sent again whenever that is safe."""

import re
import secrets
from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import IO, Any

import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry

from hyeto import __version__
from hyeto.client.errors import ApiError, Fault, HyetoError, Json, Unreachable

FilePath = str | PathLike[str]

_CONNECT_SECONDS = 10
_TRY_AGAIN = (429, 502, 503, 504)
_PIECE_BYTES = 2**20


class Connection:
    def __init__(self, url: str, key: str | None, retries: int, timeout_seconds: float) -> None:
        if not re.match(r"https?://[^/]", url):
            raise HyetoError(f"{url!r} is not a URL.", "Write it as http://127.0.0.1:8000.")
        self._base = url.rstrip("/").removesuffix("/v1") + "/v1/"
        self._timeout_seconds = timeout_seconds
        # Every POST carries an Idempotency-Key, so every method may be repeated. A new API key is
        # the exception, as the service does not keep its secret.
        retry = Retry(
            retries,
            allowed_methods=None,
            status_forcelist=_TRY_AGAIN,
            backoff_factor=0.5,
            raise_on_status=False,
        )
        self._session = requests.Session()
        self._session.mount(self._base, HTTPAdapter(max_retries=retry))
        self._session.mount(f"{self._base}api-keys", HTTPAdapter())
        self._session.headers["User-Agent"] = f"hyeto-client/{__version__}"
        if key:
            self._session.auth = _Bearer(key)

    def close(self) -> None:
        self._session.close()

    def send(
        self,
        method: str,
        path: str,
        *,
        query: Mapping[str, object] | None = None,
        body: Mapping[str, object] | None = None,
        file: IO[bytes] | bytes | None = None,
        wait_seconds: float = 0,
        stream: bool = False,
    ) -> requests.Response:
        """Return a successful answer, or raise the error. `path` is what follows /v1/."""
        headers = {"Prefer": f"wait={wait_seconds:.2f}"} if wait_seconds else {}
        if method == "POST":
            headers["Idempotency-Key"] = secrets.token_hex(16)
        if file is not None:
            headers["Content-Type"] = "application/octet-stream"
        try:
            answer = self._session.request(
                method,
                self._base + path.lstrip("/").removeprefix("v1/"),
                params=_plain(query),
                json=_plain(body),
                data=file,
                headers=headers,
                timeout=(_CONNECT_SECONDS, self._timeout_seconds + wait_seconds),
                stream=stream,
                allow_redirects=False,
            )
        except requests.RequestException as error:
            raise self._unreachable(error) from error
        if answer.status_code == 404 and method == "DELETE" and answer.raw.retries.history:
            return answer  # An earlier try deleted it, and its answer was lost.
        if answer.status_code >= 300:
            raise self._refusal(answer)
        return answer

    def json(self, method: str, path: str, **options: Any) -> Json:
        answer = self.send(method, path, **options)
        try:
            document: Json = answer.json()
        except ValueError:
            raise self._refusal(answer) from None
        return document

    def download(self, path: str, target: FilePath, query: Mapping[str, object]) -> Path:
        """Save a file, or leave nothing. If `target` is a folder, the service names the file."""
        with self.send("GET", path, query=query, stream=True) as answer:
            named = re.search(r'filename="([^"]+)"', answer.headers.get("Content-Disposition", ""))
            name, saved = Path(named[1] if named else path).name, Path(target)
            if saved.is_dir():
                saved /= name
            elif name.endswith(".zip") and saved.suffix != ".zip":
                raise HyetoError(
                    "Several storms come as one zip file.",
                    "Choose one with member; or end the name in .zip, and give the format.",
                )
            if saved.exists() and not saved.is_file():  # A pipe or a device must not be replaced.
                saved.write_bytes(answer.content)
                return saved
            partial = saved.resolve().with_name(f".hyeto-{secrets.token_hex(4)}")
            try:
                with partial.open("wb") as file:
                    file.writelines(answer.iter_content(_PIECE_BYTES))
                return partial.replace(saved.resolve())
            except requests.RequestException as error:
                raise self._unreachable(error) from error
            finally:
                partial.unlink(missing_ok=True)

    def _unreachable(self, error: Exception) -> Unreachable:
        return Unreachable(
            f"{self._base} did not answer ({type(error).__name__}).",
            "Check the address, and that the service is running.",
        )

    def _refusal(self, answer: requests.Response) -> ApiError:
        if answer.headers.get("Content-Type", "").startswith("application/problem+json"):
            return ApiError.of(answer.json())
        cause = f"{self._base} answered {answer.status_code}, and not as Hyeto does."
        remedy = "Check the address, and any proxy in front of the service."
        return ApiError(answer.status_code, [Fault(None, cause, remedy)])


class _Bearer(requests.auth.AuthBase):
    """As a plain header, the key would be replaced by an entry of the user's .netrc file."""

    def __init__(self, key: str) -> None:
        self._key = key.strip()

    def __call__(self, request: requests.PreparedRequest) -> requests.PreparedRequest:
        request.headers["Authorization"] = f"Bearer {self._key}"
        return request


def _plain(value: Any) -> Any:
    """A value as JSON can hold it: arrays become lists, times text, and results their ids."""
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return value.tolist()
    return getattr(value, "id", value)
