import base64, http.client, json, os, sys

SERIALIZABLE = {"linearizable": False, "serializable": True}[os.environ["SERIATIM_OPTION_READS"]]

def encode(text):
    return base64.b64encode(text.encode()).decode()

def perform(op, server):
    def call(method, **request):
        server.request("POST", "/v3/kv/" + method, json.dumps(request))
        response = server.getresponse()
        if response.status != 200:
            raise OSError(response.read().decode())
        return json.load(response)

    key = encode(op["key"])
    if op["f"] == "read":
        found = call("range", key=key, serializable=SERIALIZABLE).get("kvs")
        return {"type": "ok", "value": base64.b64decode(found[0]["value"]).decode() if found else None}
    if op["f"] == "write":
        call("put", key=key, value=encode(op["value"]))
        return {"type": "ok"}
    old, new = map(encode, op["value"])
    swap = call("txn", compare=[{"key": key, "target": "VALUE", "result": "EQUAL", "value": old}],
                success=[{"request_put": {"key": key, "value": new}}])
    return {"type": "ok"} if swap.get("succeeded") else {"type": "fail", "error": "mismatch"}

for line in sys.stdin:
    op = json.loads(line)
    server = http.client.HTTPConnection(op["address"], 2379, timeout=float(os.environ["SERIATIM_TIMEOUT"]))
    try:
        reply = perform(op, server)
    except (OSError, http.client.HTTPException) as error:
        harmless = op["f"] == "read" or isinstance(error, ConnectionRefusedError)
        reply = {"type": "fail" if harmless else "info",
                 "error": "timeout" if isinstance(error, TimeoutError) else str(error)}
    server.close()
    print(json.dumps(reply), flush=True)
