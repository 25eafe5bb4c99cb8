-- The moves that bring records of earlier formats into today's. upgrade.py converts their contents.

-- Before format 5 an instance held its own data. That record becomes its snapshot, under the same id.
local function upgrade_instance(instance)
  local key = 'setcover:instance:' .. instance
  if redis.call('HEXISTS', key, 'instance') == 0 then return end
  local old = snapshot_key(instance)
  redis.call('RENAME', key, old)
  for _, field in ipairs({'owner', 'version', 'name', 'summary', 'ttl', 'created_at', 'expires_at'}) do
    local value = redis.call('HGET', old, field)
    if value then redis.call('HSET', key, field, value) end
  end
  local options, created_at = unpack(redis.call('HMGET', old, 'options', 'created_at'))
  local bytes = redis.call('HSTRLEN', old, 'instance')
  redis.call('HSET', key, 'options', options, 'rules', '{}', 'updated_at', created_at, 'footprint', '')
  redis.call('HSET', key, 'snapshot', instance, 'changes', 0, 'stamp', instance, 'number', 1)
  redis.call('HSET', key, 'snapshot_bytes', bytes, 'memory_bytes', whole(3 * bytes), 'log_bytes', 0)
end

-- A process is about to read the snapshot with this id. A job of an earlier format may be the first to name it.
function operations.begin_load()
  upgrade_instance(id)
  redis.call('HINCRBY', METRICS, 'instance_loads', 1)
end

-- Writes fields of a job that still has this format. The last call writes the new one, and names the fields to delete.
function operations.upgrade_job(version, obsolete, ...)
  if get('version') ~= version then return end
  set(...)
  if obsolete == '' then return end
  for field in obsolete:gmatch('%S+') do forget_fields(field) end
end
