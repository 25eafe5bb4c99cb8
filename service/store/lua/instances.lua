-- Kept instances. Here the id is an instance's key: its id, or its owner and its name. `request` is a JSON object.

local INSTANCE_EXPIRY = 'setcover:instance-expiry'

local function instance_key(instance) return 'setcover:instance:' .. instance end
local function field(name) return redis.call('HGET', instance_key(id), name) end

local function is_kept(instance, owner)
  upgrade_instance(instance)
  local its_owner, expires_at = unpack(redis.call('HMGET', instance_key(instance), 'owner', 'expires_at'))
  return its_owner == owner and (expires_at == 'inf' or (tonumber(expires_at) or 0) > now)
end

local function renew(instance)
  local ttl = tonumber(redis.call('HGET', instance_key(instance), 'ttl'))
  if not ttl then return end
  redis.call('HSET', instance_key(instance), 'expires_at', exact(now + 1000 * ttl))
  redis.call('ZADD', INSTANCE_EXPIRY, exact(now + 1000 * ttl), instance)
end

-- A name's versions go on after a deletion. Names share 4,096 such counts, so deleted ones cannot fill the store.
local function last_version_of(instance, owner) return 'setcover:versions:' .. owner, redis.sha1hex(instance):sub(1, 3) end
local function is_named(instance) return instance:find('/', 1, true) end

local function remove_instance(instance)
  upgrade_instance(instance)
  redis.call('ZREM', INSTANCE_EXPIRY, instance)
  local owner, snapshot, number = unpack(redis.call('HMGET', instance_key(instance), 'owner', 'snapshot', 'number'))
  if not owner then return end
  redis.call('ZREM', 'setcover:instances:' .. owner, instance)
  redis.call('ZREM', 'setcover:named:' .. owner, instance)
  redis.call('DEL', instance_key(instance))
  retire(snapshot)
  if not is_named(instance) then return end
  local counts, place = last_version_of(instance, owner)
  redis.call('HSET', counts, place, whole(math.max(number, redis.call('HGET', counts, place) or 0)))
end

local function description(outcome, number) return {outcome, number, redis.call('HGETALL', instance_key(id))} end

local function account_instance()
  local bytes = bytes_in(instance_key(id), 'summary', 'options', 'rules') + field('snapshot_bytes') + field('log_bytes')
  account(field('snapshot'), field('owner'), bytes, 0)
end

-- The reply for a request whose idempotency key has been used, or nil. An instance that it made and that is gone is made again.
local function replay(request)
  local earlier = request.key ~= '' and redis.call('GET', request.key)
  if not earlier then return nil end
  local fingerprint, outcome, number, instance = earlier:match('(%S+) (%S+) (%S+) (%S+)')
  if fingerprint ~= request.fingerprint then return {'conflict'} end
  if outcome == 'deleted' then return {'replayed ' .. outcome} end
  if not is_kept(instance, request.owner) then return outcome == 'changed' and {'unknown'} or nil end
  id = instance
  return {'replayed ' .. outcome, number, redis.call('HGETALL', instance_key(id)), instance}
end

local function remember(request, outcome, number)
  if request.key == '' then return end
  local value = table.concat({request.fingerprint, outcome, whole(number), id}, ' ')
  redis.call('SET', request.key, value, 'EX', request.key_seconds)
end

-- `tags` are those of a header, and `number` is the present version, or false.
local function matches(tags, number)
  for _, tag in ipairs(tags) do
    if number and (tag == '*' or tag == number) then return true end
  end
  return false
end

-- Why a write must not happen, or what it gave before; or nil.
local function obstacle(request, must_exist)
  local earlier = replay(request)
  if earlier then return earlier end
  local number = is_kept(id, request.owner) and field('number')
  if must_exist and not number then return {'unknown'} end
  local fails_match = #request.if_match > 0 and not matches(request.if_match, number)
  if fails_match or matches(request.if_none_match, number) then return {'mismatch', number} end
end

-- A change is worked out on one version, and stored only if that is still the latest. A writer that loses that race
-- takes the turn, so that a slow change gets in between many quick ones.
local function lost_race(request)
  local holder, until_ms = unpack(redis.call('HMGET', instance_key(id), 'turn', 'turn_until'))
  if holder and holder ~= request.writer and tonumber(until_ms) > now then return {'wait'} end
  if request.based_on == '' or request.based_on == field('stamp') then return nil end
  if request.turn_ms > 0 then
    redis.call('HSET', instance_key(id), 'turn', request.writer, 'turn_until', exact(now + request.turn_ms))
  end
  return {'stale'}
end

function operations.end_turn(writer)
  if field('turn') == writer then redis.call('HDEL', instance_key(id), 'turn', 'turn_until') end
end

function operations.read_instance(owner, ...) return is_kept(id, owner) and redis.call('HMGET', instance_key(id), ...) end
function operations.describe_instance(owner) return is_kept(id, owner) and redis.call('HGETALL', instance_key(id)) end

function operations.begin_change(request, ...)
  return obstacle(cjson.decode(request), true) or {'ready', redis.call('HMGET', instance_key(id), ...)}
end

local function create_instance(owner)
  remove_instance(id)  -- One that has expired may still be there.
  local position = append('setcover:instances:' .. owner, id)
  local number = 0
  if is_named(id) then
    redis.call('ZADD', 'setcover:named:' .. owner, position, id)
    number = redis.call('HGET', last_version_of(id, owner)) or 0
  end
  redis.call('HSET', instance_key(id), 'owner', owner, 'created_at', exact(now), 'number', number)
end

local function replace_snapshot(snapshot, format, data, zeros, layout)
  local old = field('snapshot')
  if old then retire(old) end
  redis.call('HSET', snapshot_key(snapshot), 'version', format, 'instance', data, 'zeros', zeros, 'layout', layout)
  redis.call('HSET', instance_key(id), 'snapshot', snapshot, 'snapshot_bytes', #data + #zeros + #layout)
  redis.call('HSET', instance_key(id), 'changes', 0, 'log_bytes', 0)
end

local function add_to_log(entry)
  redis.call('HSET', instance_key(id), 'changes', redis.call('RPUSH', log_key(field('snapshot')), entry))
  redis.call('HINCRBY', instance_key(id), 'log_bytes', #entry)
end

-- Stores a new version: an entry of the log, or else a snapshot. The last arguments are fields of its description.
function operations.write_instance(request, entry, data, zeros, layout, ...)
  request = cjson.decode(request)
  local is_change = request.based_on ~= ''
  local refusal = obstacle(request, is_change) or (is_change and lost_race(request))
  if refusal then return refusal end
  local lack = lack_of_memory(request.owner, request.most_bytes, request.bytes)
  if lack then return {lack} end

  local outcome = is_change and 'changed' or 'replaced'
  if not is_kept(id, request.owner) then
    create_instance(request.owner)
    outcome = 'created'
  end
  if entry == '' then replace_snapshot(request.stamp, request.format, data, zeros, layout) else add_to_log(entry) end
  redis.call('HSET', instance_key(id), 'stamp', request.stamp, 'updated_at', exact(now), ...)
  local number = redis.call('HINCRBY', instance_key(id), 'number', 1)
  if field('ttl') == '' then
    redis.call('HSET', instance_key(id), 'expires_at', 'inf')
    redis.call('ZREM', INSTANCE_EXPIRY, id)
  end
  renew(id)
  operations.end_turn(request.writer)
  account_instance()
  remember(request, outcome, number)
  return description(outcome, number)
end

-- Puts a snapshot of a version in place of the older one, and of the log's entries up to that version.
function operations.compact(request, data, zeros, layout, ...)
  request = cjson.decode(request)
  if field('snapshot') ~= request.old or not has_version(request.old, request.changes, request.stamp) then return false end
  local lack = lack_of_memory(field('owner'), request.most_bytes, #data + #zeros + #layout)
  if lack then return lack end
  local later = redis.call('LRANGE', log_key(request.old), request.changes, -1)
  replace_snapshot(request.snapshot, request.format, data, zeros, layout)
  for _, entry in ipairs(later) do add_to_log(entry) end
  redis.call('HSET', instance_key(id), ...)
  account_instance()
  return true
end

function operations.delete_instance(request)
  request = cjson.decode(request)
  local refusal = obstacle(request, true)
  if refusal then return refusal end
  remove_instance(id)
  remember(request, 'deleted', 0)
  return {'deleted'}
end
