-- How many bytes each job and kept instance holds, and how many are set aside for results that are still to come.

local function total(name) return tonumber(redis.call('HGET', METRICS, name)) or 0 end

local function add_to_owner(owner, bytes)
  if owner == '' then return end  -- Records of formats 1 and 2 were counted without one.
  if redis.call('HINCRBY', OWNER_BYTES, owner, whole(bytes)) <= 0 then redis.call('HDEL', OWNER_BYTES, owner) end
end

-- The bytes that a record holds, those set aside for it, and its owner.
local function sizes_of(record) return (redis.call('HGET', SIZES, record) or '0 0'):match('(%d+) (%d+) ?(.*)') end

local function account(record, owner, held, reserved)
  local old_held, old_reserved, old_owner = sizes_of(record)
  redis.call('HINCRBY', METRICS, 'held_bytes', whole(held - old_held))
  redis.call('HINCRBY', METRICS, 'reserved_bytes', whole(reserved - old_reserved))
  add_to_owner(old_owner, -(old_held + old_reserved))
  if held == 0 then return redis.call('HDEL', SIZES, record) end
  add_to_owner(owner, held + reserved)
  redis.call('HSET', SIZES, record, whole(held) .. ' ' .. whole(reserved) .. ' ' .. owner)
end

local function discount(record) account(record, '', 0, 0) end

local RECORD_BYTES = 1500  -- The short fields, and a place in each index.

local function bytes_in(key, ...)
  local bytes = RECORD_BYTES
  for _, field in ipairs({...}) do bytes = bytes + redis.call('HSTRLEN', key, field) end
  return bytes
end

-- The memory in use, and the server's own limit. Where INFO is not allowed, our own count stands in.
local function server_memory()
  local info = redis.acl_check_cmd('INFO', 'memory') and redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then return total('held_bytes'), math.huge end
  local ceiling = tonumber(info:match('maxmemory:(%d+)')) or 0
  return tonumber(info:match('used_memory:(%d+)')), ceiling > 0 and ceiling or math.huge
end

-- The last fifth of the server's memory is for its own buffers, and for owners that hold little.
local function memory_limit(most_bytes, ceiling) return math.min(tonumber(most_bytes), 0.8 * ceiling) end

function operations.memory(most_bytes)
  local used, ceiling = server_memory()
  return {used, memory_limit(most_bytes, ceiling)}
end

-- Why the owner cannot have `wanted` more bytes, or false.
local function lack_of_memory(owner, most_bytes, wanted)
  local used, ceiling = server_memory()
  local limit = memory_limit(most_bytes, ceiling)
  if wanted > limit then return 'never' end
  local own = tonumber(redis.call('HGET', OWNER_BYTES, owner)) or 0
  if own + wanted <= SMALL_SHARE * limit then limit = math.min(1.25 * limit, 0.9 * ceiling) end
  -- The request itself is in `used` already, as a buffer.
  local reserved = total('reserved_bytes')
  return (used + reserved > limit or total('held_bytes') + reserved + wanted > limit) and 'memory'
end
