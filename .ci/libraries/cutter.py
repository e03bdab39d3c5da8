"""A relay to a node. It logs a write of "cut-NAME", and breaks its connection before the reply."""

import asyncio
import re
import sys


async def pump(source: asyncio.StreamReader, sink: asyncio.StreamWriter) -> None:
    while data := await source.read(65536):
        if cut := re.search(rb"cut-([a-z-]+)\r", data):
            print("cut", cut[1].decode(), flush=True)
            break
        sink.write(data)
    sink.close()


async def relay(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    node_reader, node_writer = await asyncio.open_connection("127.0.0.1", int(sys.argv[1]))
    await asyncio.gather(pump(reader, node_writer), pump(node_reader, writer), return_exceptions=True)


async def main() -> None:
    server = await asyncio.start_server(relay, "127.0.0.1", 0)
    print(f"clients at 127.0.0.1:{server.sockets[0].getsockname()[1]}", flush=True)
    await server.serve_forever()


asyncio.run(main())
