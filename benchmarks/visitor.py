"""A light client on the app's websocket, which does what a browser tab does."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE_SECONDS = 300


class Visitor:
    def __init__(self, connection: Any, page: str, query: str) -> None:
        self._connection, self._page, self._query = connection, page, query
        self._widgets: dict[str, str] = {}
        self._awaited: tuple[Callable[[Any], bool], asyncio.Future[None]] | None = None
        self.errors: list[str] = []
        self.was_queued = False

    async def arrive(self) -> None:
        await self._rerun(self._message(), _is_end_of_page)

    async def slide(self, label: str, value: str, size: str | None = None) -> float:
        """Seconds from moving a slider until the new required `size` arrives, or the whole page."""
        message = self._message()
        state = message.rerun_script.widget_states.widgets.add(id=self._widgets[label])
        state.string_array_value.data.append(value)
        if size is None:
            return await self._rerun(message, _is_end_of_page)
        return await self._rerun(message, lambda sent: sent.delta.new_element.metric.body == size)

    async def press(self, label: str) -> float:
        """Seconds from pressing a button until the page is complete."""
        message = self._message()
        message.rerun_script.widget_states.widgets.add(id=self._widgets[label], trigger_value=True)
        return await self._rerun(message, _is_end_of_page)

    async def listen(self) -> None:
        async for frame in self._connection:
            sent = ForwardMsg.FromString(frame)
            element = sent.delta.new_element
            kind = element.WhichOneof("type")
            if kind in ("slider", "button"):
                self._widgets[getattr(element, kind).label] = getattr(element, kind).id
            elif kind == "exception":
                self.errors.append(element.exception.message)
            elif kind == "alert" and element.alert.format == element.alert.ERROR:
                self.errors.append(element.alert.body)
            self.was_queued |= "in the queue" in element.progress.text
            if sent.HasField("page_info_changed"):
                self._query = sent.page_info_changed.query_string
            if self._awaited and not self._awaited[1].done() and self._awaited[0](sent):
                self._awaited[1].set_result(None)

    def _message(self) -> BackMsg:
        message = BackMsg()
        message.rerun_script.page_name = self._page
        message.rerun_script.query_string = self._query
        return message

    async def _rerun(self, message: BackMsg, until: Callable[[Any], bool]) -> float:
        self._awaited = (until, asyncio.get_running_loop().create_future())
        start = time.perf_counter()
        await self._connection.send(message.SerializeToString())
        await asyncio.wait_for(self._awaited[1], PATIENCE_SECONDS)
        return time.perf_counter() - start


@asynccontextmanager
async def visit(port: int, page: str, query: str = "") -> AsyncIterator[Visitor]:
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    protocols = [websockets.Subprotocol("streamlit")]
    async with websockets.connect(
        address, subprotocols=protocols, max_size=None, proxy=None, open_timeout=PATIENCE_SECONDS
    ) as connection:
        visitor = Visitor(connection, page, query)
        listening = asyncio.create_task(visitor.listen())
        try:
            await visitor.arrive()
            yield visitor
        finally:
            listening.cancel()


def _is_end_of_page(sent: Any) -> bool:
    finished = sent.WhichOneof("type") == "script_finished"
    return bool(finished and sent.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY)
