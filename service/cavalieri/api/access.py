"""The optional API key."""

import hmac
from hashlib import sha256

from starlette.requests import Request

from cavalieri.api.refusals import Refused
from cavalieri.api.settings import Settings


def require_key(request: Request) -> None:
    """Refuse the request with 401 if the service has a key and the request does not give it."""
    settings: Settings = request.app.state.settings
    if settings.api_key is None:
        return
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    offered = (request.headers.get("x-api-key", ""), token if scheme.lower() == "bearer" else "")
    # Digests have one length, so the time taken shows not even that of the key.
    wanted = sha256(settings.api_key.get_secret_value().encode()).digest()
    digests = [sha256(key.strip().encode("latin-1")).digest() for key in offered]
    if not any([hmac.compare_digest(digest, wanted) for digest in digests]):  # noqa: C419
        message = 'Send the API key in a header: "Authorization: Bearer KEY" or "X-API-Key: KEY".'
        headers = {"WWW-Authenticate": "Bearer"}
        raise Refused(401, "unauthorized", message, ["header", "authorization"], headers)
