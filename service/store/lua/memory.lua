-- How many bytes each job and kept instance holds, and how many are set aside for results that are still to come.

local function total(name) return tonumber(redis.call('HGET', METRICS, name)) or 0 end

local function account(owner_id, held, reserved)
  local old_held, old_reserved = (redis.call('HGET', SIZES, owner_id) or '0 0'):match('(%d+) (%d+)')
  redis.call('HINCRBY', METRICS, 'held_bytes', whole(held - old_held))
  redis.call('HINCRBY', METRICS, 'reserved_bytes', whole(reserved - old_reserved))
  if held > 0 then redis.call('HSET', SIZES, owner_id, whole(held) .. ' ' .. whole(reserved))
  else redis.call('HDEL', SIZES, owner_id) end
end

local RECORD_BYTES = 1500  -- The short fields, and a place in each index.

local function bytes_in(key, ...)
  local bytes = RECORD_BYTES
  for _, field in ipairs({...}) do bytes = bytes + redis.call('HSTRLEN', key, field) end
  return bytes
end

-- The memory in use, and the server's limit or 0. Where INFO is not allowed, our own count stands in.
function operations.memory()
  local info = redis.acl_check_cmd('INFO', 'memory') and redis.pcall('INFO', 'memory')
  if type(info) ~= 'string' then return {total('held_bytes'), 0} end
  return {tonumber(info:match('used_memory:(%d+)')), tonumber(info:match('maxmemory:(%d+)')) or 0}
end

-- Why `wanted` more bytes cannot be had, or false. The last fifth of the server's memory is for its own buffers.
local function lack_of_memory(most_bytes, wanted)
  local used, ceiling = unpack(operations.memory())
  local limit = math.min(tonumber(most_bytes), ceiling > 0 and 0.8 * ceiling or math.huge)
  if wanted > limit then return 'never' end
  -- The request itself is in `used` already, as a buffer.
  local reserved = total('reserved_bytes')
  return (used + reserved > limit or total('held_bytes') + reserved + wanted > limit) and 'memory'
end
