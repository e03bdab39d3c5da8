"""redis-py against a node, a node with a secret, and cutter.py, whose ports are the arguments."""

import sys
import unittest

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

HOST = "127.0.0.1"
OPEN, LOCKED, CUTTER = map(int, sys.argv[1:])
check = unittest.TestCase()

for client in redis.Redis(HOST, OPEN), redis.Redis(HOST, LOCKED, password="sesame", client_name="me"):
    check.assertIsNone(client.get("redis-py"))
    check.assertTrue(client.set("redis-py", b"\0\r\n\xff"))
    with check.assertRaises(redis.ResponseError):
        client.pipeline().set("redis-py", "in a transaction").execute()
    check.assertEqual(client.get("redis-py"), b"\0\r\n\xff")
    check.assertEqual(client.pipeline(transaction=False).set("p", "1").get("p").execute(), [True, b"1"])
    check.assertEqual(client.info()["id"], "n1")

with check.assertRaises(redis.ConnectionError):
    redis.Redis(HOST, CUTTER, retry=Retry(NoBackoff(), 0)).set("k", "cut-redis-py")
print("redis-py", redis.__version__, "passed")
