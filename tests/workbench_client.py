import http.client
import json
from urllib.parse import urlsplit


def post(address, route, body, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=90)
    connection.request(
        "POST", f"/api/{route}", body if isinstance(body, bytes) else json.dumps(body), headers
    )
    response = connection.getresponse()
    data = json.loads(response.read())
    connection.close()
    return response.status, data
