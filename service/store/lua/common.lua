#!lua flags=allow-oom
-- Each operation runs as one script, so it is atomic. scripts.py joins it with the functions that it uses.
-- The flag above lets jobs end, and be deleted, in a store that is full. Only new records are refused.
-- All times are this server's, in milliseconds, so the clocks of other machines do not matter.

local clock = redis.call('TIME')
local micros = clock[1] * 1000000 + clock[2]
local now = micros / 1000
local operations = {}

local LEASES, EXPIRY, SIZES = 'setcover:leases', 'setcover:expiry', 'setcover:sizes'
local WORKERS, WEBHOOKS, METRICS = 'setcover:workers', 'setcover:webhooks', 'setcover:metrics'
local OWNER_BYTES, DEADLINES = 'setcover:owner-bytes', 'setcover:deadlines'
-- An owner that holds less than this share of the queue, or of the memory, gets in even when others have filled it.
local SMALL_SHARE = 0.05
local STATUSES = {'queued', 'running', 'succeeded', 'failed', 'cancelled'}

-- The job that `get` and `set` speak of. Its record may be missing.
local id = ARGV[1]
local function get(field) return redis.call('HGET', 'setcover:job:' .. id, field) end
local function set(...) redis.call('HSET', 'setcover:job:' .. id, ...) end
local function forget_fields(...) redis.call('HDEL', 'setcover:job:' .. id, ...) end
local function count(field) return redis.call('HINCRBY', 'setcover:job:' .. id, field, 1) end

local function exact(number) return string.format('%.3f', number) end
local function whole(number) return string.format('%d', number) end
local function is_open(status) return status == 'queued' or status == 'running' end
local function due(key, most) return redis.call('ZRANGE', key, '-inf', exact(now), 'BYSCORE', 'LIMIT', 0, most) end
local function live_workers() return redis.call('ZCOUNT', WORKERS, exact(now), '+inf') end

-- A place after every other in a list that is ordered by time.
local function append(index, member)
  local newest = tonumber(redis.call('ZRANGE', index, -1, -1, 'WITHSCORES')[2]) or 0
  local position = string.format('%.0f', math.max(micros, newest + 1))
  redis.call('ZADD', index, position, member)
  return position
end

-- Durations are counted in buckets of powers of two: 1 ms, 2 ms, 4 ms and so on.
local function observe(name, ms)
  redis.call('HINCRBY', METRICS, name .. ':' .. math.ceil(math.log(math.max(ms, 1)) / math.log(2)), 1)
  redis.call('HINCRBYFLOAT', METRICS, name .. ':sum', exact(ms))
end
