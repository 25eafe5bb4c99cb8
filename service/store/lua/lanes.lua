-- Who is next. RQ holds a ticket for each job that waits, and whoever draws one takes the job whose turn it is.
-- Owners take turns. Within one owner's jobs, workers take the oldest. The quick lane takes the newest, so that a
-- backlog of long jobs does not stand before a short one.

local LANES = {
  setcover = {jobs = 'setcover:queued', turns = 'setcover:turns', line = ':queued', place = 0},
  ['setcover-quick'] = {jobs = 'setcover:quick', turns = 'setcover:quick-turns', line = ':quick', place = -1},
}
for name, lane in pairs(LANES) do lane.tickets = 'rq:queue:' .. name end
local MAIN, QUICK = LANES['setcover'], LANES['setcover-quick']

local function line(lane, owner) return 'setcover:jobs:' .. owner .. lane.line end
local function missing_tickets(lane) return redis.call('SCARD', lane.jobs) - redis.call('LLEN', lane.tickets) end

-- Every ticket of a lane stands for the same RQ job: see consumer.py.
local function issue_ticket(lane) redis.call('RPUSH', lane.tickets, 'ticket') end

local function drop_spare_tickets(lane)
  for _ = 1, -missing_tickets(lane) do redis.call('RPOP', lane.tickets) end
end

local function join(lane)
  if redis.call('SADD', lane.jobs, id) == 1 then issue_ticket(lane) end
  local owner, position = unpack(redis.call('HMGET', 'setcover:job:' .. id, 'owner', 'position'))
  redis.call('ZADD', line(lane, owner), position, id)
  redis.call('ZADD', lane.turns, 'NX', exact(now), owner)
end

local function leave(lane, owner)
  if owner and redis.call('ZREM', line(lane, owner), id) == 1 and redis.call('EXISTS', line(lane, owner)) == 0 then
    redis.call('ZREM', lane.turns, owner)
  end
  if redis.call('SREM', lane.jobs, id) == 1 then drop_spare_tickets(lane) end
end

local function to_the_back(lane, owner) redis.call('ZADD', lane.turns, 'XX', exact(now), owner) end

-- Makes the next job the current one, and takes it out of the lane. False if none waits.
local function draw(lane)
  while true do
    local owner = redis.call('ZRANGE', lane.turns, 0, 0)[1]
    if not owner then return false end
    id = redis.call('ZRANGE', line(lane, owner), lane.place, lane.place)[1]
    if id then
      leave(lane, owner)
      to_the_back(lane, owner)
      if get('status') == 'queued' then return true end
    else
      redis.call('ZREM', lane.turns, owner)
    end
  end
end

-- A small job gets a quick try, unless a worker is free for it.
local function offer_to_quick_lane()
  local workers = live_workers()
  local busy = workers > 0 and redis.call('SCARD', MAIN.jobs) + redis.call('ZCARD', LEASES) > workers
  if busy and redis.call('HDEL', 'setcover:job:' .. id, 'small') == 1 then join(QUICK) end
end
