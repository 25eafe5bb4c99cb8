-- A kept instance's data: a snapshot, and a log of the changes since. A job keeps the snapshot that it was accepted on.
-- One that has been replaced, or whose instance is gone, is retired, and freed when its last job has ended.

local RETIRED = 'setcover:retired'
local RECHECK_MS = 10000  -- A job whose record was evicted never says that it has ended.

local function snapshot_key(snapshot) return 'setcover:snapshot:' .. snapshot end
local function log_key(snapshot) return 'setcover:log:' .. snapshot end
local function users_key(snapshot) return 'setcover:instance:' .. snapshot .. ':jobs' end

local function retire(snapshot)
  local user = redis.call('SRANDMEMBER', users_key(snapshot))
  while user and not is_open(redis.call('HGET', 'setcover:job:' .. user, 'status')) do
    redis.call('SREM', users_key(snapshot), user)
    user = redis.call('SRANDMEMBER', users_key(snapshot))
  end
  if user then return redis.call('ZADD', RETIRED, exact(now + RECHECK_MS), snapshot) end
  redis.call('ZREM', RETIRED, snapshot)
  redis.call('DEL', snapshot_key(snapshot), log_key(snapshot))
  discount(snapshot)
end

-- The current job needs its snapshots no longer. A batch may have several.
local function release_snapshots()
  for snapshot in (get('kept') or ''):gmatch('%S+') do
    redis.call('SREM', users_key(snapshot), id)
    if redis.call('ZSCORE', RETIRED, snapshot) then retire(snapshot) end
  end
end

-- Whether the store has this version. Each entry of a log starts with its stamp.
local function has_version(snapshot, changes, stamp)
  if redis.call('EXISTS', snapshot_key(snapshot)) == 0 then return false end
  if changes == 0 then return true end
  return (redis.call('LINDEX', log_key(snapshot), changes - 1) or ''):sub(1, #stamp) == stamp
end
