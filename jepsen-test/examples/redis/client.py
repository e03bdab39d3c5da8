import json, os, socket, sys

PRIMARY = os.environ["SERIATIM_NODES"].split(",")[0].split("=")[1]
ANYWHERE = {"primary": False, "replicas": True}[os.environ["SERIATIM_OPTION_READS"]]
SWAP = "if redis.call('GET', KEYS[1]) == ARGV[1] then return redis.call('SET', KEYS[1], ARGV[2]) end"

def ask(address, command):
    with socket.create_connection((address, 6379), float(os.environ["SERIATIM_TIMEOUT"])) as server:
        server.sendall(command.encode() + b"\r\n")
        lines = server.makefile()
        first = lines.readline()
        if first == "$-1\n":
            return None
        answer = lines.readline() if first.startswith("$") else first[1:]
        if first.startswith("-") or not answer.endswith("\n"):
            raise OSError(first.strip() or "connection lost")
        return answer.strip()

def perform(op):
    if op["f"] == "read":
        return {"type": "ok", "value": ask(op["address"] if ANYWHERE else PRIMARY, f"GET {op['key']}")}
    if op["f"] == "write":
        ask(op["address"], f"SET {op['key']} {op['value']}")
        return {"type": "ok"}
    old, new = op["value"]
    swapped = ask(op["address"], f'EVAL "{SWAP}" 1 {op["key"]} {old} {new}')
    return {"type": "ok"} if swapped else {"type": "fail", "error": "mismatch"}

for line in sys.stdin:
    op = json.loads(line)
    try:
        reply = perform(op)
    except OSError as error:
        harmless = op["f"] == "read" or isinstance(error, ConnectionRefusedError)
        reply = {"type": "fail" if harmless else "info",
                 "error": "timeout" if isinstance(error, TimeoutError) else str(error)}
    print(json.dumps(reply), flush=True)
