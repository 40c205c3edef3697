-- Builds a session, bounces its tracks, and does so again after reopening it.
-- `in_ardour.py` runs this, and checks the files that it lists.

local FRAMES, BLOCK = 48000, 8192

-- Each corner is a sample and a value.
local function automate(processor, name, corners)
	local list, points = ARDOUR.LuaAPI.plugin_automation(processor, index_of(processor, name))
	for _, corner in ipairs(corners) do
		points:add(Temporal.timepos_t(corner[1]), corner[2], false, false)
	end
	control(processor, name):set_automation_state(ARDOUR.AutoState.Play)
end

local function track(name)
	local made = new_track(name, 64, 64)
	add(made, "Constant", ARDOUR.PluginType.Lua)
	return made
end

local function bounce(pass)
	ARDOUR.LuaAPI.usleep(500000)
	for route in Session:get_tracks():iter() do
		local last = nil
		for index = 0, 3 do
			if not route:nth_plugin(index):isnil() then last = route:nth_plugin(index) end
		end
		bounce_through(last, route, FRAMES, pass .. "-" .. route:name())
	end
end

assert(create_session(folder, "check", 48000))
local function wide(name) return "Zonal " .. name .. " (64 channels)" end
local aim = { Azimuth = 70, Elevation = 20 }

local moving = add(track("moving"), wide("Panner"))
set(moving, { Elevation = aim.Elevation, Morph = 100 })
automate(moving, "Azimuth", { { 0, 0 }, { FRAMES, 90 } })

-- A bounce evaluates automation once a block, so each beat is one block: a sixteenth at 88 BPM.
local beats = {}
for beat = 0, 5 do beats[beat + 1] = { beat * BLOCK + 1, beat % 2 } end
automate(add(track("gated"), wide("Multi")), "Mute 1", beats)

local decoded = track("decoded")
set(add(decoded, wide("Panner")), aim)
set(add(decoded, wide("Decoder")), { Output = 1 })

local chain = track("chain")
set(add(chain, wide("Multi")), { ["Azimuth 1"] = aim.Azimuth, ["Elevation 1"] = aim.Elevation })
set(add(chain, wide("Shaper")), { Morph = 100 })
add(chain, wide("Beam"))

bounce("new")
save_and_close()
assert(load_session(folder, "check"))
bounce("reopened")
close_session()
