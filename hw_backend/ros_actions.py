"""Goals to and from action servers, and questions to services, on a node of their own."""

import time
from importlib import import_module
from typing import Any

_PATIENCE = 1.0  # s for a service's answer
_MOST_SPINS = 20


class Requests:
    """Only this node is spun, and only for as long as something is ready: it never blocks the loop."""

    def __init__(self, node: Any, context: Any) -> None:
        from rclpy.executors import SingleThreadedExecutor

        self._node, self._executor = node, SingleThreadedExecutor(context=context)
        self._executor.add_node(node)
        self._clients: dict[str, Any] = {}
        self._servers: list[Any] = []
        self._goals: list[tuple[str, Any]] = []

    def add_client(self, name: str, action: Any) -> None:
        from rclpy.action import ActionClient

        self._clients[name] = ActionClient(self._node, action, name)

    def add_server(self, name: str, action: Any) -> None:
        """It accepts every goal, and says at once that it has succeeded."""
        from rclpy.action import ActionServer

        def execute(handle: Any) -> Any:
            self._goals.append((name, handle.request))
            handle.succeed()
            return action.Result()

        self._servers.append(ActionServer(self._node, action, name, execute, result_timeout=1))

    def has_server(self, name: str) -> bool:
        return bool(self._clients[name].server_is_ready())

    def send(self, name: str, goal: Any) -> None:
        """A new goal replaces the last. Whether it is obeyed shows in the joint states."""
        self._clients[name].send_goal_async(goal)

    def receive(self) -> list[tuple[str, Any]]:
        """The goals that the servers have got. It also clears away the clients' answers."""
        from rclpy.executors import TimeoutException

        for _ in range(_MOST_SPINS if self._clients or self._servers else 0):
            try:
                handler, _, _ = self._executor.wait_for_ready_callbacks(timeout_sec=0)
            except TimeoutException:
                break
            handler()
        goals, self._goals = self._goals, []
        return goals

    def ask_all(self, service_type: str) -> dict[str, Any]:
        """The answers to an empty request, by service. None if this ROS lacks the type."""
        try:
            service = ros_class(service_type)
        except ImportError:
            return {}
        names = [name for name, types in self._node.get_service_names_and_types() if service_type in types]
        clients = {name: self._node.create_client(service, name) for name in names}
        deadline, answers = time.monotonic() + _PATIENCE, {}
        for name, client in clients.items():
            if client.wait_for_service(max(0.0, deadline - time.monotonic())):
                future = client.call_async(service.Request())
                self._executor.spin_until_future_complete(future, _PATIENCE)
                if future.done():
                    answers[name] = future.result()
            self._node.destroy_client(client)
        return answers

    def close(self) -> None:
        for each in (*self._clients.values(), *self._servers):
            each.destroy()
        self._executor.shutdown()
        self._node.destroy_node()


def ros_class(name: str) -> Any:
    package, folder, kind = name.split("/")
    return getattr(import_module(f"{package}.{folder}"), kind)
