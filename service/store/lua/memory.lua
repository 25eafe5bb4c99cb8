-- How many bytes each job and kept instance holds, and how many are reserved for results that are still to come.

local RECORD_BYTES = 1500  -- The short fields, and a place in each index.
local SAMPLE_MS = 1000  -- INFO is slow, so its figures serve for this long. Our own records are counted exactly.
local LARGE_BYTES = 2 ^ 20  -- Beside sending this much, INFO costs nothing.
local REQUEST_COPIES = 3  -- While a script runs: the server's arguments, Lua's, and a buffer for the next request.
local GARBAGE_KIB = 1024  -- More than this in Lua's heap may be left from an earlier request, and would count as used.

local function total(name) return tonumber(redis.call('HGET', METRICS, name)) or 0 end

local function add_to_total(name, bytes)
  if bytes ~= 0 then redis.call('HINCRBY', METRICS, name, whole(bytes)) end
end

local function add_to_owner(owner, bytes)
  if owner == '' or bytes == 0 then return end  -- Records of formats 1 and 2 were counted without an owner.
  if redis.call('HINCRBY', OWNER_BYTES, owner, whole(bytes)) <= 0 then redis.call('HDEL', OWNER_BYTES, owner) end
end

-- The bytes that a record holds, those reserved for it, and its owner.
local function sizes_of(record) return (redis.call('HGET', SIZES, record) or '0 0'):match('(%d+) (%d+) ?(.*)') end

local function account(record, owner, held, reserved)
  local old_held, old_reserved, old_owner = sizes_of(record)
  add_to_total('held_bytes', held - old_held)
  add_to_total('reserved_bytes', reserved - old_reserved)
  if owner == old_owner then
    add_to_owner(owner, held + reserved - old_held - old_reserved)
  else
    add_to_owner(old_owner, -(old_held + old_reserved))
    add_to_owner(owner, held + reserved)
  end
  if held == 0 then return redis.call('HDEL', SIZES, record) end
  redis.call('HSET', SIZES, record, whole(held) .. ' ' .. whole(reserved) .. ' ' .. owner)
end

local function discount(record) account(record, '', 0, 0) end

local function bytes_in(key, ...)
  local bytes = RECORD_BYTES
  for _, field in ipairs({...}) do bytes = bytes + redis.call('HSTRLEN', key, field) end
  return bytes
end

-- The memory in use without this request, and the server's `maxmemory`, which is 0 if it has none.
-- Where INFO is not allowed, our own count stands in.
local function server_memory()
  if collectgarbage('count') > GARBAGE_KIB then collectgarbage() end
  local info = redis.acl_check_cmd('INFO', 'memory') and redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then return total('held_bytes'), 0 end
  local used = tonumber(info:match('used_memory:(%d+)'))
  used = used - tonumber(info:match('mem_not_counted_for_evict:(%d+)') or 0)  -- Buffers for the disk and for replicas.
  for _, argument in ipairs(ARGV) do used = used - REQUEST_COPIES * #argument end
  return math.max(used, 0), tonumber(info:match('maxmemory:(%d+)')) or 0
end

-- At most this share of the server's `maxmemory`.
local function capped(bytes, share, maxmemory)
  if maxmemory == 0 then return bytes end
  return math.min(bytes, share * maxmemory)
end

-- The last fifth of the server's memory is for its own buffers, and for owners that hold little.
local function memory_limit(most_bytes, maxmemory) return capped(tonumber(most_bytes), 0.8, maxmemory) end

function operations.memory(most_bytes)
  local used, maxmemory = server_memory()
  return {used, memory_limit(most_bytes, maxmemory)}
end

-- Why the owner cannot have `wanted` more bytes: 'never' if not even an empty store would take them, else 'memory'.
-- False if it can.
local function lack_of_memory(owner, most_bytes, wanted)
  local counts = redis.call(
    'HMGET', METRICS, 'held_bytes', 'reserved_bytes', 'sampled_at', 'sampled_overhead', 'sampled_maxmemory'
  )
  local held = tonumber(counts[1]) or 0
  local reserved = tonumber(counts[2]) or 0
  local can_use_sample = wanted < LARGE_BYTES and counts[3] and math.abs(now - counts[3]) < SAMPLE_MS
  if can_use_sample and counts[4] + held + reserved + wanted <= memory_limit(most_bytes, tonumber(counts[5])) then
    return false
  end

  local used, maxmemory = server_memory()
  local limit = memory_limit(most_bytes, maxmemory)
  if wanted > limit then return 'never' end
  local own = tonumber(redis.call('HGET', OWNER_BYTES, owner)) or 0
  if own + wanted <= SMALL_SHARE * limit then limit = capped(1.25 * limit, 0.9, maxmemory) end
  if used + reserved > limit or held + reserved + wanted > limit then return 'memory' end
  redis.call(
    'HSET', METRICS,
    'sampled_at', exact(now), 'sampled_overhead', whole(math.max(used - held, 0)), 'sampled_maxmemory', whole(maxmemory)
  )
  return false
end
