-- Kept instances. One that is deleted or expires is hidden at once, and freed when its last job has ended.

local INSTANCE_EXPIRY = 'setcover:instance-expiry'
local RECHECK_MS = 10000

local function kept(instance) return 'setcover:instance:' .. instance end
local function users(instance) return kept(instance) .. ':jobs' end

local function is_kept(instance, owner)
  local fields = redis.call('HMGET', kept(instance), 'owner', 'expires_at')
  return fields[1] == owner and (tonumber(fields[2]) or 0) > now
end

local function renew(instance)
  local expires_at = exact(now + 1000 * redis.call('HGET', kept(instance), 'ttl'))
  redis.call('HSET', kept(instance), 'expires_at', expires_at)
  redis.call('ZADD', INSTANCE_EXPIRY, expires_at, instance)
end

local function retire(instance)
  local owner = redis.call('HGET', kept(instance), 'owner')
  if owner then redis.call('ZREM', 'setcover:instances:' .. owner, instance) end
  redis.call('HDEL', kept(instance), 'expires_at')
  local user = redis.call('SRANDMEMBER', users(instance))
  while user and not is_open(redis.call('HGET', 'setcover:job:' .. user, 'status')) do
    redis.call('SREM', users(instance), user)
    user = redis.call('SRANDMEMBER', users(instance))
  end
  if user then return redis.call('ZADD', INSTANCE_EXPIRY, exact(now + RECHECK_MS), instance) end
  redis.call('ZREM', INSTANCE_EXPIRY, instance)
  redis.call('DEL', kept(instance))
  discount(instance)
end

-- The current job needs its instances no longer. A batch may have several.
local function release_instances()
  for instance in (get('kept') or ''):gmatch('%S+') do
    redis.call('SREM', users(instance), id)
    if redis.call('HEXISTS', kept(instance), 'expires_at') == 0 then retire(instance) end
  end
end

function operations.keep(owner, most_bytes, bytes, ...)
  if not is_kept(id, owner) then
    local refusal = lack_of_memory(owner, most_bytes, tonumber(bytes))
    if refusal then return refusal end
    append('setcover:instances:' .. owner, id)
    redis.call('HSET', kept(id), 'owner', owner, 'created_at', exact(now), ...)
    account(id, owner, bytes_in(kept(id), 'instance', 'universe', 'summary', 'options'), 0)
  end
  renew(id)
  return false
end

function operations.drop_instance(owner)
  if not is_kept(id, owner) then return false end
  retire(id)
  return true
end

-- Returns the bytes of its arrays, and then these fields.
function operations.describe_instance(owner, ...)
  if not is_kept(id, owner) then return false end
  return {redis.call('HSTRLEN', kept(id), 'instance'), unpack(redis.call('HMGET', kept(id), ...))}
end
