"""The known publishers' messages, sent to the real node."""

from node_rig import OK, Rig
from publishers import as_ros

STOCK = ("nav_msgs", "geometry_msgs", "visualization_msgs")


def follow_publishers(names):
    """All at once, each on a topic of its own, and each person 20 m ahead of the last."""
    topics = ["tracks", *names[1:]]
    with Rig(extra_topics=topics[1:], steps=10) as rig:
        start = rig.now()
        outlets = [
            rig.publisher(type(as_ros(name, 0, 0)), topic)
            for name, topic in zip(names, topics, strict=True)
        ]

        def send():
            for number, (name, outlet) in enumerate(zip(names, outlets, strict=True)):
                now = rig.now()
                outlet.publish(as_ros(name, now, 20 * number + now - start))

        def on_each(sets):
            ahead = [[20 * number + sets.time + 1 - start, 2] for number in range(len(names))]
            behind = [[x - 2, y] for x, y in ahead]
            return sets.contains(ahead, 10).all() and not sets.contains(behind, 10).any()

        rig.every(0.1, send)
        assert not rig.sets(on_each).unknown
        rig.wait(lambda: rig.says(f"predicting {len(names)} track", OK))
        assert rig.values["repaired"] == rig.values["set_aside"] == "0"
