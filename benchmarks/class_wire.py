"""A browser's side of HTTP and of a Streamlit session, light enough to run beside the server."""

import asyncio
import re

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

_LENGTH = re.compile(rb"\r\ncontent-length: (\d+)", re.IGNORECASE)


class _Answer(asyncio.BufferedProtocol):
    """Receives every byte of an answer, and keeps only its head."""

    space = memoryview(bytearray(2**20))
    is_open, done = True, None

    def expect(self):
        self.head, self.tail, self.left = b"", b"", None
        self.done = asyncio.get_running_loop().create_future()
        return self.done

    def get_buffer(self, _):
        return self.space

    def buffer_updated(self, count):
        self.tail = (self.tail + self.space[max(0, count - 7) : count])[-7:]
        if self.left is None:
            seen = len(self.head)
            self.head += self.space[: min(count, 4096)]
            if (end := self.head.find(b"\r\n\r\n")) < 0:
                return
            length = _LENGTH.search(self.head, 0, end)
            self.left = int(length[1]) + end + 4 - seen if length else float("inf")
        self.left -= count
        if not self.left or (self.left == float("inf") and self.tail == b"\r\n0\r\n\r\n"):
            self.done.set_result(int(self.head[9:12]))

    def connection_lost(self, _):
        self.is_open = False
        if self.done and not self.done.done():
            self.done.set_exception(ConnectionError("The server closed the connection."))


class Connection:
    """One kept-alive HTTP connection."""

    def __init__(self, address):
        self.address, self.transport, self.answer = address, None, None

    async def get(self, path):
        is_reused = self.answer is not None and self.answer.is_open
        if not is_reused:
            self.transport, self.answer = await asyncio.get_running_loop().create_connection(
                _Answer, self.address.hostname, self.address.port
            )
        headers = f"Host: {self.address.netloc}\r\nAccept-Encoding: gzip"
        done = self.answer.expect()
        self.transport.write(f"GET {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
        try:
            status = await done
        except ConnectionError:
            # As a browser does, when an idle connection closes just as it is used.
            if is_reused and not self.answer.head:
                return await self.get(path)
            raise
        if status != 200:
            raise RuntimeError(f"{path}: status {status}")

    def close(self):
        if self.transport:
            self.transport.close()


async def run_page(session, page="", query=""):
    request = BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = page, query
    await session.send(request.SerializeToString())
    while not (message := ForwardMsg.FromString(await session.recv())).HasField("script_finished"):
        element = message.delta.new_element
        if element.HasField("exception") or element.alert.format == element.alert.ERROR:
            raise RuntimeError(f"The page failed: {element}")
